import { posix } from "node:path";
import type { Rule } from "../../../bundle/rule.js";
import { diagnostic, type Finding } from "../../../diagnostics/diagnostic.js";
import { moduleGraphOf, type ModuleGraph } from "../imports/module-graph.js";
import { ownPaths } from "../imports/own-paths.js";
import { placeIn } from "./place.js";

/** Node loads a file once, however many links lead to it. A bundle holds a copy for each. */
function* linkedTwice({ bundle, importers }: ModuleGraph): Generator<Finding> {
  const byFile = new Map<string, string>();
  for (const path of importers.keys()) {
    const real =
      /\.[cm]?js$/.test(path) && bundle.isAuthored(path) ? bundle.get(path)?.content.disk?.path : undefined;
    const other = real && byFile.get(real);
    if (other) yield diagnostic("linked-module", { path, other }, { file: bundle.shown(path) });
    else if (real) byFile.set(real, path);
  }
}

/** A linked package ships under node_modules, from where a path that leaves it leads elsewhere. */
function* leavingTheirPackage({ bundle, modules }: ModuleGraph): Generator<Finding> {
  for (const module of modules.values()) {
    const owner = bundle.packageOf(module.path);
    const folder = owner?.local ? owner.paths[0] : undefined;
    for (const { relative, start, end } of owner && folder ? ownPaths(module.bytes) : []) {
      const target = posix.join(posix.dirname(module.path), relative).replace(/\/$/, "");
      const isThere =
        bundle.has(target) || (bundle.folders.has(target) && bundle.packageOf(target) !== undefined);
      if (isThere || `${target}/`.startsWith(`${folder}/`)) continue;
      const values = { name: owner?.name ?? "", path: posix.normalize(relative), folder: folder ?? "" };
      yield diagnostic("package-reads-outside", values, placeIn(bundle, module, start, end));
    }
  }
}

/** What works in the project only because of a link. */
export const movedFiles: Rule = function* ({ bundle }) {
  const graph = moduleGraphOf(bundle);
  yield* linkedTwice(graph);
  yield* leavingTheirPackage(graph);
};
