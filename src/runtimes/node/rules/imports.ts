import { exclusionOf } from "../../../bundle/absence.js";
import type { Rule } from "../../../bundle/rule.js";
import { diagnostic } from "../../../diagnostics/diagnostic.js";
import { quote } from "../../../support/words.js";
import type { ImportSite } from "../imports/frames.js";
import { least, Likelihood } from "../imports/likelihood.js";
import { COMPILED_FROM, type Module } from "../imports/module.js";
import { moduleGraphOf, type ModuleGraph } from "../imports/module-graph.js";
import { isUnresolved, type Unresolved } from "../imports/resolver.js";
import { namesIn } from "../package-json.js";
import { whyUnresolved } from "../why-missing.js";
import { placeIn, severityAt } from "./place.js";

/** A user may well have something there. */
const SYSTEM_FOLDER = /^(\/(usr|opt|etc|Library|System|Applications)\/|\/?[A-Za-z]:[\\/](Program|Windows))/;

/** What the package.json above a file says of a package. */
function declarationOf({ resolver }: ModuleGraph, importer: string, name: string) {
  const packageJson = resolver.scopeOf(importer)?.packageJson;
  const has = (field: string) => namesIn(packageJson, field).includes(name);
  return {
    isOptional: has("optionalDependencies") || has("peerDependenciesMeta"),
    isDeclared: has("dependencies") || has("devDependencies"),
  };
}

/** Whether an import that may never run is still worth a warning. */
function isWorthTelling(graph: ModuleGraph, { path, bytes }: Module, resolution: Unresolved): boolean {
  const { bundle } = graph;
  const isCompiled = bytes.length > COMPILED_FROM;
  if (resolution.found === "no-file")
    return !isCompiled || exclusionOf(bundle, resolution.path) !== undefined;
  if (resolution.found !== "no-package") return !isCompiled && resolution.found !== "no-scheme";
  const { isOptional, isDeclared } = declarationOf(graph, path, resolution.name);
  if (isOptional) return false;
  // A published server lists all that went into its compiled file as dev dependencies.
  return (
    !isCompiled ||
    (bundle.isAuthored(path) && isDeclared) ||
    bundle.omissionOf(`node_modules/${resolution.name}`)?.cause.kind === "ignore-rule"
  );
}

function levelOf(graph: ModuleGraph, module: Module, site: ImportSite, resolution: Unresolved): Likelihood {
  // The cheap test comes first, since the other may scan the file again.
  if (site.form !== "statement" && [...site.frame.outwards()].some(({ kind }) => kind === "try"))
    return Likelihood.Guarded;
  const inFile = graph.likelihoodAt(module, site);
  const level = inFile === Likelihood.Guarded ? inFile : least(inFile, graph.likelihoodOf(module.path));
  const mayBeThere =
    resolution.found === "absolute"
      ? SYSTEM_FOLDER.test(resolution.path)
      : resolution.found === "no-file" && site.form !== "statement" && module.bytes.includes("writeFile");
  if (mayBeThere) return least(level, Likelihood.Likely);
  return level === Likelihood.Possible && !isWorthTelling(graph, module, resolution)
    ? Likelihood.Guarded
    : level;
}

/** Hosts never install packages, so all that the server loads must ship. */
export const importsShip: Rule = function* ({ bundle }) {
  const graph = moduleGraphOf(bundle);
  for (const module of graph.suspects) {
    const worst = new Map<string, { site: ImportSite; resolution: Unresolved; level: Likelihood }>();
    for (const { site, resolution } of module.imports) {
      if (!isUnresolved(resolution)) continue;
      const level = levelOf(graph, module, site, resolution);
      if (level > (worst.get(site.specifier)?.level ?? Likelihood.Guarded))
        worst.set(site.specifier, { site, resolution, level });
    }
    for (const { site, resolution, level } of worst.values()) {
      const { reason, hint } = whyUnresolved(bundle, resolution, module.path);
      yield diagnostic(
        "import-missing",
        { importer: module.path, specifier: quote(site.specifier), reason },
        {
          ...placeIn(bundle, module, site.offset, site.end),
          hint:
            level === Likelihood.Certain
              ? hint
              : `${hint}; if the server can do without it, import it inside \`try\``,
          severity: severityAt(level, graph),
        },
      );
    }
  }
};
