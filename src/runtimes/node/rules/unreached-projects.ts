import { posix } from "node:path";
import type { Entry } from "../../../bundle/bundle.js";
import { Mentions } from "../../../bundle/mentions.js";
import type { Rule } from "../../../bundle/rule.js";
import { diagnostic } from "../../../diagnostics/diagnostic.js";
import { allLaunchFiles } from "../../../manifest/launch-files.js";
import { isAtOrUnder } from "../../../project/selection.js";
import { count, formatSize } from "../../../support/words.js";
import { dependencyGraph } from "../dependencies/graph.js";
import { ownRoots } from "../dependencies/packages.js";
import { bundleTree } from "../dependencies/tree.js";
import { moduleGraphOf } from "../imports/module-graph.js";
import { packageFolderOf } from "../package-json.js";

/** A browser UI or a docs site has its dependencies compiled in, or does not ship to be run at all. */
export const unreachedProjects: Rule = function* ({ bundle }) {
  const isNested = ({ path }: Entry) => path.endsWith("/package.json") && !path.includes("node_modules/");
  if (!bundle.entries.some(isNested)) return;
  const tree = bundleTree(bundle);
  const roots = ownRoots(bundle, tree);
  const reached = [
    ...moduleGraphOf(bundle).importers.keys(),
    ...allLaunchFiles(bundle.manifest).map(({ path }) => path),
  ];
  const mentions = new Mentions(bundle, (path) => reached.includes(path));
  // A worker is started by its path, and not imported.
  const isStarted = (folder: string) =>
    mentions.has(posix.basename(folder)) &&
    bundle.entries.some(
      ({ path }) =>
        isAtOrUnder(path, folder) &&
        /\.[cm]?js$/.test(path) &&
        bundle.isAuthored(path) &&
        mentions.has(posix.basename(path)),
    );
  const unreached = roots.filter(
    ({ folder, pruned }) =>
      pruned && folder !== "." && !reached.some((path) => isAtOrUnder(path, folder)) && !isStarted(folder),
  );
  const needed = dependencyGraph(
    tree,
    roots.filter((root) => !unreached.includes(root)),
  ).edges;
  for (const root of unreached) {
    const { folder } = root;
    const added = new Set(
      [...dependencyGraph(tree, [root]).edges.keys()].filter((each) => each !== folder && !needed.has(each)),
    );
    if (added.size === 0) continue;
    const size = bundle.entries.reduce(
      (sum, { path, content }) => sum + (added.has(packageFolderOf(path) ?? "") ? content.size : 0),
      0,
    );

    const file = `${folder}/package.json`;
    yield diagnostic(
      "unreached-dependencies",
      { file, packages: count(added.size, "package"), size: formatSize(size) },
      {
        file: bundle.shown(file),
        hint: `add the line \`/${folder}/\` to .mcpbignore, or \`/${file}\` if the server reads other files there`,
      },
    );
  }
};
