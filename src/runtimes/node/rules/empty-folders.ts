import { posix } from "node:path";
import type { Rule } from "../../../bundle/rule.js";
import { emptyFolderFindings, type NamedPath } from "../../empty-folders.js";
import { moduleGraphOf, type ModuleGraph } from "../imports/module-graph.js";
import { ownPaths } from "../imports/own-paths.js";
import { placeIn } from "./place.js";

function* namedPaths({ bundle, modules }: ModuleGraph): Generator<NamedPath> {
  const authored = [...modules.values()].filter(({ path }) => bundle.isAuthored(path));
  // Code that makes folders is taken to make those that it names, wherever it names them.
  if (authored.some(({ bytes }) => /\b(mkdir|ensureDir|makeDir)\w*\)?\(/.test(bytes.toString("latin1"))))
    return;
  for (const module of authored) {
    for (const { relative, start, end } of ownPaths(module.bytes)) {
      const path = posix.join(posix.dirname(module.path), relative);
      yield { path, by: module.path, at: placeIn(bundle, module, start, end) };
    }
  }
}

export const nodeFoldersShip: Rule = ({ bundle }) =>
  emptyFolderFindings(bundle, namedPaths(moduleGraphOf(bundle)));
