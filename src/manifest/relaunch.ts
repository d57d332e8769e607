import { launchConfigs, launchFor, type Launch } from "./launch.js";
import { pathInBundle } from "./launch-files.js";
import { serverArguments } from "./runners.js";
import type { Manifest } from "./types.js";

/** The arguments that are the server's own, also where a tool such as npx stands before its entry point. */
export function ownArguments(manifest: Manifest, launch: Launch): string[] {
  const entry = pathInBundle(manifest.server.entry_point)?.path;
  const position = launch.args.findIndex(
    ({ text }) => entry !== undefined && pathInBundle(text)?.path === entry,
  );
  return (position === -1 ? serverArguments(launch) : launch.args.slice(position + 1)).map(
    ({ text }) => text,
  );
}

/** Starts the server another way on every platform, keeping its own arguments and variables. */
export function relaunch(
  manifest: Manifest,
  entry: string,
  commandFor: (platform?: string) => string,
  leading: string[],
): void {
  const configs = launchConfigs(manifest).map(({ config, key }) => ({
    config,
    key,
    own: ownArguments(manifest, launchFor(manifest, key)),
  }));
  for (const { config, key, own } of configs) {
    if (key === undefined || config.command) config.command = commandFor(key);
    if (key === undefined || config.args) config.args = [...leading, ...own];
  }
  manifest.server.entry_point = entry;
}
