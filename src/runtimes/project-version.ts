import { posix } from "node:path";
import type { Bundle } from "../bundle/bundle.js";
import { pathInBundle } from "../manifest/launch-files.js";
import { ancestors } from "../support/files.js";
import { RUNTIMES } from "./index.js";

/** The version in the project file, such as package.json, that is nearest above the entry point. */
export function projectVersion(bundle: Bundle): { version: string; file: string } | undefined {
  const { type, entry_point } = bundle.manifest.server;
  const entry = (pathInBundle(entry_point)?.path ?? "").replace(/node_modules\/.*/, "x");
  const kinds = RUNTIMES.flatMap(({ versionFile }) => (versionFile?.types.includes(type) ? versionFile : []));
  for (const folder of ancestors(posix.dirname(entry), posix)) {
    for (const { name, read } of kinds) {
      const file = posix.join(folder, name);
      const bytes = bundle.read(file);
      const version = bytes && read(bytes);
      if (version) return { version, file };
    }
  }
  return undefined;
}

export function withProjectVersion(bundle: Bundle): Bundle {
  const found = projectVersion(bundle);
  return found ? bundle.withManifest((manifest) => (manifest.version = found.version)) : bundle;
}
