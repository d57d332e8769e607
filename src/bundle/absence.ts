import path from "node:path";
import type { Bundle } from "./bundle.js";
import { ancestors, isFile } from "../support/files.js";
import { DEV_DEPENDENCY, NOT_NEEDED } from "../runtimes/node/dependencies/add-dependencies.js";
import { bundleTree, lookupFolders } from "../runtimes/node/dependencies/tree.js";
import { REQUIRE_ENDINGS } from "../runtimes/node/imports/resolver.js";
import type { Unresolved } from "../runtimes/node/imports/trace.js";
import { namesIn } from "../runtimes/node/package-json.js";

export interface Absence {
  reason: string;
  hint: string;
}

const BRING_BACK = "change the rule, or bring it back with a `!` line in .mcpbignore";

/** The rule that leaves out a file which does exist in the project. */
export function exclusionOf(bundle: Bundle, file: string): string | undefined {
  const { origin } = bundle;
  if (file.includes("node_modules/.bin/")) return "node_modules/.bin holds only links, which a bundle cannot";
  const omission = bundle.omissionOf(file);
  const exists =
    omission?.path === file ||
    origin.kind !== "project" ||
    file.includes("node_modules/") ||
    isFile(path.join(origin.root, file));
  return exists ? omission?.reason : undefined;
}

export function whyFileMissing(bundle: Bundle, file: string): Absence {
  if (file.startsWith("../"))
    return {
      reason: "it lies outside the project",
      hint: "move it into the project, or make it a dependency",
    };
  const candidates = [...REQUIRE_ENDINGS, "/index.js"].map((ending) => file + ending);
  const excluded = candidates.map((candidate) => exclusionOf(bundle, candidate)).find(Boolean);
  if (excluded) return { reason: `${file} is left out (${excluded})`, hint: BRING_BACK };
  const complete = candidates.find((candidate) => bundle.has(candidate));
  if (complete)
    return { reason: "an ES module must name the whole file", hint: `import ${complete} by its full name` };
  const otherCase = candidates.map((candidate) => bundle.otherCase(candidate)).find(Boolean);
  if (otherCase)
    return {
      reason: `it differs in letter case from ${otherCase}`,
      hint: "write the path exactly as the file is named",
    };
  if (bundle.origin.kind === "archive")
    return { reason: `${file} is not in the bundle`, hint: "pack the project again, after building it" };
  return {
    reason: `${file} does not exist, and may never have been built`,
    hint: "build the project first, or correct the path",
  };
}

export function whyPackageMissing(bundle: Bundle, name: string, importer: string): Absence {
  if (/^(@\/|[~#])/.test(name)) {
    return {
      reason: "it is a path alias, which Node does not know",
      hint: "use a relative path, or pack the TypeScript with `--bundle`",
    };
  }
  const folder = path.posix.dirname(importer);
  const omitted = lookupFolders(folder)
    .map((modules) => bundle.omissionOf(`${modules}/${name}`)?.reason)
    .find(Boolean);
  if (omitted && omitted !== DEV_DEPENDENCY && omitted !== NOT_NEEDED)
    return { reason: `it is left out (${omitted})`, hint: BRING_BACK };

  const tree = bundleTree(bundle);
  const owners = [...ancestors(folder, path.posix)].map((above) => tree.packageJson(above));
  const declaredIn = (field: string) => owners.some((owner) => namesIn(owner, field).includes(name));
  if (declaredIn("dependencies") || declaredIn("optionalDependencies")) {
    const where = bundle.origin.kind === "archive" ? "in the bundle" : "installed";
    return {
      reason: `it is not ${where}`,
      hint: "run `npm install`, or your package manager's equivalent, and pack again",
    };
  }
  const hint = `run \`npm install --save-prod ${name}\``;
  const isDev =
    omitted === DEV_DEPENDENCY || (!importer.includes("node_modules/") && declaredIn("devDependencies"));
  return { reason: isDev ? DEV_DEPENDENCY : "it is not among the dependencies in package.json", hint };
}

export function whyUnresolved(bundle: Bundle, resolution: Unresolved, importer: string): Absence {
  if (resolution.found === "no-file") return whyFileMissing(bundle, resolution.path);
  if (resolution.found === "no-package") return whyPackageMissing(bundle, resolution.name, importer);
  return {
    reason: `the installed ${resolution.name} does not export that path`,
    hint: "correct the import, or install the version that has it",
  };
}
