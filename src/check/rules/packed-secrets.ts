import { posix } from "node:path";
import type { Bundle } from "../../bundle/bundle.js";
import { diagnostic } from "../../diagnostics/diagnostic.js";
import { defaultIgnore, isExample } from "../../project/default-ignores.js";
import { installedNames } from "../../runtimes/python/packages.js";
import { findSecret } from "../../project/secret-files.js";
import type { Rule } from "../../bundle/rule.js";
import { shownPath } from "../settle.js";

/** The folders of Python packages that were installed into the project. */
function vendoredFolders(bundle: Bundle): string[] {
  return [...bundle.folders]
    .filter((folder) => folder.endsWith(".dist-info"))
    .flatMap((folder) => {
      const record = bundle.read(`${folder}/RECORD`);
      // `pack --vendor` keeps no RECORD, and puts nothing else in its folder.
      return record
        ? [...installedNames([record])].map((name) => `${posix.join(posix.dirname(folder), name)}/`)
        : `${posix.dirname(folder)}/`;
    });
}

/** What `pack` would have left out of a project, or warned of, in an archive that another tool made. */
export const packedSecrets: Rule = function* ({ archive, bundle }) {
  if (!archive) return;
  const vendored = vendoredFolders(bundle);
  for (const { path, content, executable } of bundle.entries) {
    if (
      path === "manifest.json" ||
      path.includes("node_modules/") ||
      vendored.some((folder) => path.startsWith(folder))
    )
      continue;
    const name = posix.basename(path);
    const byName = defaultIgnore(path, name, false, false)?.secret && !isExample(name);
    const { problem, line, column } = (byName ? undefined : findSecret(name, content, executable)) ?? {};
    if (byName || problem)
      yield diagnostic(
        "secret-ships",
        { path, problem: problem ?? "may hold secrets" },
        { file: shownPath(bundle, path), line, column },
      );
  }
};
