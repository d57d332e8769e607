import type { Bundle } from "../../../bundle/bundle.js";
import { launches } from "../../../manifest/launch.js";
import { launchFiles } from "../../../manifest/launch-files.js";
import type { Manifest } from "../../../manifest/types.js";
import { packageFolderOf } from "../package-json.js";
import type { ImportSite } from "./frames.js";
import { isAtTopLevel, least, Likelihood } from "./likelihood.js";
import { Module } from "./module.js";
import { isUnresolved, Resolver } from "./resolver.js";

/** Modules that change how Node resolves all later ones. */
const RESOLUTION_HOOK = /(^|\/)register(\.js)?$|^(module-alias|app-module-path|tsconfig-paths)/;
const SEARCH_PATH_CHANGES = ["module.paths", "_initPaths", "_resolveFilename"];
const CUSTOM_RESOLUTION =
  /^(-r|-C|--(require|import|loader|conditions|input-type|experimental-(loader|specifier-resolution|default-type)))(=|$)/;
const isJavaScript = (path: string) => /\.[cm]?js$|(^|\/)[^./]+$/.test(path);

export const isResolutionHook = (specifier: string) =>
  !specifier.startsWith(".") && RESOLUTION_HOOK.test(specifier);
export const changesSearchPath = (bytes: Buffer) => SEARCH_PATH_CHANGES.some((text) => bytes.includes(text));

export function launchChangesResolution(manifest: Manifest): boolean {
  return launches(manifest).some(({ platforms, args, env }) => {
    const options = [...args.map(({ text }) => text), ...(env.NODE_OPTIONS ?? "").split(" ")];
    return (
      platforms.length > 0 && ("NODE_PATH" in env || options.some((option) => CUSTOM_RESOLUTION.test(option)))
    );
  });
}

/** The files that Node runs on the platforms that the bundle claims. */
export function nodeEntries(bundle: Bundle, resolver: Resolver): string[] {
  const scripts = launches(bundle.manifest)
    .filter(({ platforms }) => platforms.length > 0)
    .flatMap(launchFiles)
    .filter(({ runner, role, path }) => runner === "node" || (role === "command" && /\.[cm]?js$/.test(path)));
  return [...new Set(scripts.flatMap(({ path }) => resolver.requirable(path) ?? []))];
}

/** What the server's entries lead to, within the files that ship. */
export class ModuleGraph {
  readonly resolver: Resolver;
  readonly modules = new Map<string, Module>();
  /** Every file that is imported, JavaScript or not, with those that import it. */
  readonly importers = new Map<string, Set<Module>>();
  /** Something changes how Node finds or reads modules, so nothing about them is certain. */
  readonly isCustomised: boolean;
  /** Those with an import that may find nothing. */
  readonly suspects = new Set<Module>();
  private readonly entries: string[];
  private hasHook = false;

  /** `more` are further files to start from. */
  constructor(
    readonly bundle: Bundle,
    more: string[] = [],
  ) {
    this.resolver = new Resolver(bundle);
    this.entries = nodeEntries(bundle, this.resolver);
    const homes = new Set(this.entries.map(packageFolderOf));
    for (const start of [...this.entries, ...more]) this.importers.set(start, new Set());
    for (const path of this.importers.keys()) {
      const bytes = isJavaScript(path) ? bundle.read(path) : undefined;
      if (bytes)
        this.add(
          new Module(path, bytes, bundle.isAuthored(path) || homes.has(packageFolderOf(path)), this.resolver),
        );
    }
    this.isCustomised = this.hasHook || launchChangesResolution(bundle.manifest);
  }

  /** How sure it is that the server loads a file. Judging costs time, so only the ways to this file are judged. */
  likelihoodOf(path: string): Likelihood {
    const onTheWay = new Set([path]);
    for (const file of onTheWay)
      for (const importer of this.importers.get(file) ?? []) onTheWay.add(importer.path);
    const levels = new Map(this.entries.map((entry) => [entry, Likelihood.Certain]));
    const queue = this.entries.filter((entry) => onTheWay.has(entry));
    for (const file of queue) {
      const module = this.modules.get(file);
      for (const { site, resolution } of module?.imports ?? []) {
        if (!module || resolution.found !== "file" || !onTheWay.has(resolution.path)) continue;
        const [from, before] = [
          levels.get(file) ?? Likelihood.Guarded,
          levels.get(resolution.path) ?? Likelihood.Guarded,
        ];
        const level = from > before ? least(from, this.likelihoodAt(module, site)) : from;
        if (level > before) queue.push((levels.set(resolution.path, level), resolution.path));
      }
    }
    return levels.get(path) ?? Likelihood.Guarded;
  }

  /** How sure it is that an import runs, once its file is loaded. */
  likelihoodAt({ likelihoods, scan, isServerCode, bytes }: Module, site: ImportSite): Likelihood {
    if (site.form === "statement") return Likelihood.Certain;
    const level = likelihoods.ofSite(site);
    // A package's own conditions are there for what it can do without.
    if (level < Likelihood.Likely && !isServerCode) return Likelihood.Guarded;
    const mayGoOn =
      !isAtTopLevel(site) && (bytes.includes("unhandledRejection") || bytes.includes("uncaughtException"));
    return scan.isBalanced && !mayGoOn ? level : Math.min(level, Likelihood.Likely);
  }

  private add(module: Module): void {
    this.modules.set(module.path, module);
    const imports = this.bundle.isAuthored(module.path)
      ? module.imports.map(({ site, resolution }) => ({ specifier: site.specifier, resolution }))
      : module.roughImports();
    this.hasHook ||= this.bundle.isAuthored(module.path) && changesSearchPath(module.bytes);
    for (const { specifier, resolution } of imports) {
      this.hasHook ||= isResolutionHook(specifier);
      if (isUnresolved(resolution)) this.suspects.add(module);
      if (resolution.found === "file")
        this.importers.set(
          resolution.path,
          (this.importers.get(resolution.path) ?? new Set<Module>()).add(module),
        );
    }
  }
}

const graphs = new WeakMap<Bundle, ModuleGraph>();

/** Several rules share one graph. */
export function moduleGraphOf(bundle: Bundle): ModuleGraph {
  return graphs.get(bundle) ?? (graphs.set(bundle, new ModuleGraph(bundle)), moduleGraphOf(bundle));
}
