import { valueAt } from "../support/json.js";
import { launches } from "./launch.js";
import { launchFiles, pathInBundle } from "./launch-files.js";
import type { Manifest } from "./types.js";
import { BUNDLE_ROOT } from "./variables.js";

/** Points `entry_point`, and each command that ran the old entry or the base script, at another file. */
export function setEntryPoint(manifest: Manifest, entry: string): void {
  const all = launches(manifest).map(launchFiles);
  const oldEntry = pathInBundle(manifest.server.entry_point)?.path;
  const runsOldEntry = all.flat().some(({ path }) => path === oldEntry);
  const old = runsOldEntry ? oldEntry : all[0]?.at(-1)?.path;
  for (const { path, pointer } of all.flat()) {
    const parent = valueAt(manifest, pointer.slice(0, -1));
    if (path === old) Object.assign(parent ?? {}, { [String(pointer.at(-1))]: `${BUNDLE_ROOT}/${entry}` });
  }
  manifest.server.entry_point = entry;
}
