import { posix } from "node:path";
import type { Bundle } from "../../../bundle/bundle.js";
import type { ImportSite } from "../imports/frames.js";
import { Likelihood } from "../imports/likelihood.js";
import { ModuleGraph } from "../imports/module-graph.js";
import { namesIn, packageFolderOf, splitSpecifier } from "../package-json.js";

/** Files that only a developer runs. Any other may be a worker or a plugin, which no import leads to. */
const FOR_DEVELOPMENT =
  /(^|\/)(__\w+__|tests?|specs?|e2e|scripts|bench(marks?)?|examples?|docs|coverage|\.[^/]+)\/|[.-](test|spec|config|bench)\.[cm]?js$|(^|\/)(\.[^/]*|(gulp|grunt)file\.[cm]?js|(build|esbuild|test)\.[cm]?js)$/i;

/**
 * The folders of the packages beyond `needed` that the code may load, each with the file that would.
 * One that it certainly loads is not among them: such a package.json is simply wrong, and that is an error.
 */
export function packagesInUse(bundle: Bundle, needed: ReadonlyMap<string, unknown>): Map<string, string> {
  const others = bundle.entries
    .map(({ path }) => path)
    .filter((path) => /\.[cm]?js$/.test(path) && bundle.isAuthored(path) && !FOR_DEVELOPMENT.test(path));
  const graph = new ModuleGraph(bundle, others);

  const used = new Map<string, string>();
  for (const module of graph.modules.values()) {
    const { path, bytes, scan, isServerCode } = module;
    const home = packageFolderOf(path);
    if (home !== undefined && !needed.has(home)) continue;
    const find = (specifier: string) =>
      graph.resolver.tree.find(splitSpecifier(specifier).name, posix.dirname(path));
    const isCertain = (site: ImportSite) =>
      graph.likelihoodAt(module, site) === Likelihood.Certain &&
      graph.likelihoodOf(path) === Likelihood.Certain;
    const toSpare = scan.sites.filter(
      ({ specifier }) => !specifier.startsWith(".") && !needed.has(find(specifier) ?? "."),
    );
    const certain = new Set(
      toSpare
        .filter((site) => site.frame.kind === "program" && isCertain(site))
        .map(({ specifier }) => find(specifier)),
    );
    // The server's own code may also name a package as text, for a logger or a computed import to load.
    const texts = isServerCode
      ? [...bytes.toString("latin1").matchAll(/["'`/](@[\w.-]+\/[\w.-]+|\w[\w.-]*)(?=["'`/])/g)].map(
          ([, text = ""]) => text,
        )
      : [];
    const imported = toSpare
      .filter((site) => isServerCode || module.likelihoods.ofSite(site) > Likelihood.Guarded)
      .map(({ specifier }) => specifier);
    const declared = new Set(namesIn(graph.resolver.scopeOf(path)?.packageJson, "devDependencies"));
    for (const folder of [...imported, ...texts.filter((text) => declared.has(text))].map(find))
      if (folder && !needed.has(folder) && !certain.has(folder) && !used.has(folder)) used.set(folder, path);
  }
  return used;
}
