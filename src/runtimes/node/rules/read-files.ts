import { posix, relative as relativePath } from "node:path";
import { exclusionOf, wayBack } from "../../../bundle/absence.js";
import { reasonFor, type Cause } from "../../../bundle/cause.js";
import type { Rule } from "../../../bundle/rule.js";
import { diagnostic } from "../../../diagnostics/diagnostic.js";
import { toPosix } from "../../../support/files.js";
import { moduleGraphOf } from "../imports/module-graph.js";
import { ownPaths } from "../imports/own-paths.js";
import { placeIn } from "./place.js";
/** What the author's own choices leave out. A secret or a log that code names is one that it can do without. */
const CHOSEN: Cause["kind"][] = ["not-included", "ignore-rule", "renamed", "editor"];

/** A file that the code finds from its own place, and that is there in the project but not in the bundle. */
export const readFilesShip: Rule = function* ({ bundle }) {
  const { origin, leftOut } = bundle;
  if (origin.kind !== "project" || !leftOut.some(({ cause }) => CHOSEN.includes(cause.kind))) return;
  const ships = (path: string) => path === "." || bundle.has(path) || bundle.folders.has(path);
  for (const module of moduleGraphOf(bundle).modules.values()) {
    const onDisk =
      bundle.isAuthored(module.path) &&
      !bundle.packageOf(module.path) &&
      bundle.get(module.path)?.content.disk?.path;
    if (!onDisk) continue;
    const from = (file: string, relative: string) =>
      posix.join(posix.dirname(file), relative).replace(/\/$/, "");
    const named = [...ownPaths(module.bytes)].map((each) => ({
      ...each,
      target: from(module.path, each.relative),
    }));
    for (const { relative, target, start, end } of named) {
      // Code that looks in several places needs only one of them.
      if (
        named.some((other) => ships(other.target) && posix.basename(other.target) === posix.basename(target))
      )
        continue;
      const path = from(toPosix(relativePath(origin.root, onDisk)), relative);
      const cause = exclusionOf(bundle, path);
      if (!cause || !CHOSEN.includes(cause.kind)) continue;
      const values = { by: module.path, path, reason: reasonFor(cause) };
      yield diagnostic("read-file-excluded", values, {
        ...placeIn(bundle, module, start, end),
        hint: `${wayBack(cause)}, unless the server can do without it`,
      });
    }
  }
};
