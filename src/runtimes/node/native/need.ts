import { Bundle } from "../../../bundle/bundle.js";
import type { Package } from "../../../bundle/package.js";
import type { JsonObject } from "../../../support/json.js";
import { ownRoots } from "../dependencies/packages.js";
import type { CodePlace } from "../imports/frames.js";
import { Likelihood } from "../imports/likelihood.js";
import { Module } from "../imports/module.js";
import { ModuleGraph, moduleGraphOf } from "../imports/module-graph.js";
import { scanJavaScript } from "../imports/scanner.js";
import { namesIn, packageNameOf } from "../package-json.js";
import type { NativePackage } from "./native-packages.js";

/** What a call of `require` for native code looks like. */
const LOADS_NATIVE =
  /^[\w.]*\s*\((?:[^)]*(?:\.node\b|platform|arch\b|target|darwin|linux|win32)|\s*["'](?:bindings|node-gyp-build[\w-]*)["']\s*\)\s*[(.])/i;
const LOADERS = new Set(["require", "__require"]);
const MOST_FILES = 200;

const tryAround = ({ frame }: CodePlace) => [...frame.outwards()].find(({ kind }) => kind === "try");

/** Whether the code goes on after a `try` has failed, as opposed to throwing then or once all its tries are spent. */
function recovers(module: Module, place: CodePlace): boolean {
  const end = tryAround(place)?.end;
  if (end === undefined) return place.caughtIn !== undefined;
  const after = module.bytes.toString("latin1", end, end + 300);
  const keepsError = /^\s*catch\s*\((\w+)\)\s*\{[^}]*(=\s*\1\b|\.push\()/.test(after);
  return (
    !/\bthrow\b|process\.exit/.test(after.replace(/\n(?:function|class|const|module|exports)\b[^]*/, "")) &&
    !(keepsError && module.bytes.includes("throw"))
  );
}

function isOnlyOptional(owner: Package, graph: ModuleGraph): boolean {
  const { tree } = graph.resolver;
  const roots = ownRoots(graph.bundle, tree).map(({ folder }) => tree.packageJson(folder));
  const way = new Set([owner]);
  for (const each of way) {
    const name = packageNameOf(each.paths[0] ?? "");
    const isOptionalIn = (packageJson?: JsonObject) =>
      ["optionalDependencies", "peerDependenciesMeta"].some((field) =>
        namesIn(packageJson, field).includes(name),
      );
    if ((each.direct || each.neededBy.length === 0) && !roots.some(isOptionalIn)) return false;
    for (const by of each.neededBy) if (!isOptionalIn(tree.packageJson(by.paths[0] ?? ""))) way.add(by);
  }
  return true;
}

/** How much the server needs a package's native code. With "none", it has a fallback or can do without the package. */
export function needFor(bundle: Bundle, { owner, files, variants }: NativePackage): "start" | "use" | "none" {
  const graph = moduleGraphOf(bundle);
  const isOwn = (path: string) => bundle.packageOf(path) === owner;
  const modules = [...graph.modules.values()].filter(
    ({ path, bytes }) => isOwn(path) && bytes.includes("require"),
  );
  const loads = modules.slice(0, MOST_FILES).flatMap((module) =>
    scanJavaScript(module.bytes, LOADERS)
      .uses.filter(({ offset }) => LOADS_NATIVE.test(module.bytes.toString("latin1", offset, offset + 160)))
      .map((place) => ({ module, place })),
  );
  const isCertain = (path: string) => !graph.isCustomised && graph.likelihoodOf(path) === Likelihood.Certain;
  const isSurelyLoaded = files.some(({ path }) => graph.importers.has(path) && isCertain(path));
  if (isSurelyLoaded) return "start";
  // A package that picks among platform packages tries each of them, and gives up somewhere else.
  const givesUp = variants.length > 0 && modules.some(({ bytes }) => bytes.includes("throw "));
  if (!givesUp && loads.length > 0 && loads.every(({ module, place }) => recovers(module, place)))
    return "none";
  if (!owner) return "use";

  const entrances = [...graph.importers].filter(([path]) => isOwn(path));
  if (entrances.some(([path]) => isCertain(path))) {
    const loadsAtOnce = loads.some(
      ({ module, place }) => isCertain(module.path) && module.likelihoods.of(place) === Likelihood.Certain,
    );
    return loadsAtOnce ? "start" : "use";
  }
  const imports = [...new Set(entrances.flatMap(([, by]) => [...by]))]
    .filter(({ path }) => !isOwn(path))
    .flatMap((module) => module.imports.map(({ site, resolution }) => ({ module, site, resolution })))
    .filter(({ resolution }) => resolution.found === "file" && isOwn(resolution.path));
  const isGuarded = imports.length > 0 && imports.every(({ module, site }) => recovers(module, site));
  return isGuarded || isOnlyOptional(owner, graph) ? "none" : "use";
}
