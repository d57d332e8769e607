import { isBuiltin } from "node:module";
import { posix } from "node:path";
import type { Bundle } from "../../../bundle/bundle.js";
import { isAbsolutePath } from "../../../manifest/launch-files.js";
import { asText, type JsonObject } from "../../../support/json.js";
import { bundleTree, lookupFolders, type PackageTree } from "../dependencies/tree.js";
import { splitSpecifier } from "../package-json.js";
import { mapSubpath } from "./exports-field.js";

export type ImportKind = "import" | "require";

export type Resolution =
  | { found: "file"; path: string }
  /** A built-in module, or something that only the running server can tell. */
  | { found: "elsewhere" }
  | { found: "no-file"; path: string }
  | { found: "no-package"; name: string }
  | { found: "not-exported"; name: string }
  /** A `#name` that the `imports` of package.json do not have. */
  | { found: "not-mapped" }
  | { found: "absolute"; path: string }
  /** Such as npm: or https:, which other runtimes load. */
  | { found: "no-scheme"; scheme: string };

export type Unresolved = Exclude<Resolution, { found: "file" | "elsewhere" }>;

export const isUnresolved = (resolution: Resolution): resolution is Unresolved =>
  resolution.found !== "file" && resolution.found !== "elsewhere";

interface Scope {
  folder: string;
  packageJson: JsonObject;
}

const ELSEWHERE: Resolution = { found: "elsewhere" };
export const REQUIRE_ENDINGS = ["", ".js", ".json", ".node"];

/** Node's module resolution, over the files that ship. */
export class Resolver {
  readonly tree: PackageTree;
  private readonly scopes = new Map<string, Scope | undefined>();

  /** From 20.19 and 22.12 on, Node knows the condition `module-sync`. Hosts run such a Node. */
  constructor(
    private readonly bundle: Bundle,
    private readonly knowsModuleSync = true,
  ) {
    this.tree = bundleTree(bundle);
  }

  resolve(specifier: string, importer: string, kind: ImportKind): Resolution {
    const folder = posix.dirname(importer);
    if (/^\.\.?(\/|$)/.test(specifier)) return this.file(posix.join(folder, specifier), kind);
    if (isBuiltin(specifier) || /^(node:|data:|\.\.?\\|$)/.test(specifier)) return ELSEWHERE;
    if (isAbsolutePath(specifier) || specifier.startsWith("file:"))
      return { found: "absolute", path: specifier.replace(/^file:\/\//, "") };
    const scheme = /^[a-z][\w+.-]*:/i.exec(specifier)?.[0];
    if (scheme) return { found: "no-scheme", scheme };
    const conditions = ["node", "node-addons", kind, ...(this.knowsModuleSync ? ["module-sync"] : [])];
    const scope = this.scopeOf(importer);
    if (specifier.startsWith("#")) {
      const target = mapSubpath(scope?.packageJson.imports, specifier, conditions);
      if (!scope) return { found: "no-file", path: "package.json" };
      if (!target) return { found: "not-mapped" };
      if (target.startsWith("#")) return ELSEWHERE;
      return target.startsWith(".")
        ? this.exact(posix.join(scope.folder, target))
        : this.resolve(target, importer, kind);
    }

    const { name, subpath } = splitSpecifier(specifier);
    const isSelf = scope?.packageJson.name === name && scope.packageJson.exports != null;
    const home = isSelf ? scope.folder : this.tree.find(name, folder);
    if (home === undefined) {
      const loose = lookupFolders(folder)
        .map((modules) => this.requirable(`${modules}/${specifier}`))
        .find(Boolean);
      return loose && kind === "require" ? { found: "file", path: loose } : { found: "no-package", name };
    }
    const { exports } = this.tree.packageJson(home) ?? {};
    if (exports == null)
      return subpath === "." ? this.file(`${home}/`, "require") : this.file(posix.join(home, subpath), kind);
    const target = mapSubpath(exports, subpath, conditions);
    return target ? this.exact(posix.join(home, target)) : { found: "not-exported", name };
  }

  /** The nearest package.json above a file. */
  scopeOf(file: string): Scope | undefined {
    const folder = posix.dirname(file);
    if (this.scopes.has(folder)) return this.scopes.get(folder);
    const packageJson = this.tree.packageJson(folder);
    const scope = packageJson
      ? { folder, packageJson }
      : folder === posix.dirname(folder)
        ? undefined
        : this.scopeOf(folder);
    this.scopes.set(folder, scope);
    return scope;
  }

  /** The file that `require`, or `node` itself, loads for a path. */
  requirable(path: string, endings = REQUIRE_ENDINGS): string | undefined {
    const withEnding = (stem: string) =>
      endings.map((ending) => stem + ending).find((file) => this.bundle.has(file));
    const folder = path.replace(/\/$/, "");
    const asFile = folder === path ? withEnding(path) : undefined;
    if (asFile) return asFile;
    const main = asText(this.tree.packageJson(folder)?.main);
    const stems = [...(main ? [main.replace(/\/$/, ""), `${main}/index`] : []), "index"];
    return stems.map((stem) => withEnding(posix.join(folder, stem))).find(Boolean);
  }

  private file(path: string, kind: ImportKind): Resolution {
    if (kind === "import") return /[?#%]/.test(path) && !this.bundle.has(path) ? ELSEWHERE : this.exact(path);
    const file = this.requirable(path);
    if (file) return { found: "file", path: file };
    const folder = path.replace(/\/$/, "");
    const main = asText(this.tree.packageJson(folder)?.main) ?? (folder === path ? "" : "index.js");
    return { found: "no-file", path: posix.join(folder, main) };
  }

  private exact(path: string): Resolution {
    return { found: this.bundle.has(path) ? "file" : "no-file", path };
  }
}
