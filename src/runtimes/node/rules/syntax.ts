import type { Rule } from "../../../bundle/rule.js";
import { diagnostic } from "../../../diagnostics/diagnostic.js";
import { tryParseJson } from "../../../support/json.js";
import { declaredKind } from "../imports/declared-kind.js";
import { isOnlyRead } from "../imports/free-names.js";
import { least, Likelihood } from "../imports/likelihood.js";
import { COMPILED_FROM, type Module } from "../imports/module.js";
import { moduleGraphOf, type ModuleGraph } from "../imports/module-graph.js";
import { isPlainlySound, syntaxFault, type ModuleKind } from "../imports/syntax-check.js";
import { endOfWord, skipSpace } from "../imports/tokens.js";
import { placeIn, severityAt } from "./place.js";

interface Fault {
  code: "syntax-error" | "wrong-module-kind";
  problem: string;
  offset: number;
  hint?: string;
  most?: Likelihood;
}

/** A parser finds a little more than V8's check of a module does, at many times the cost. It gets this much of the author's code. */
const THOROUGH_BYTES = 64_000;
/** Published code is seldom at fault, and checking it all would slow every run. This much is checked, nearest to the entry first. */
const INSTALLED_BYTES = 128_000;
const COMMONJS_NAMES = {
  require: "use `import`",
  module: "use `export`, or name the file *.cjs",
  exports: "use `export`, or name the file *.cjs",
  __dirname: "use `import.meta.dirname`",
  __filename: "use `import.meta.filename`",
};

const kindOf = ({ scan }: Module, declared: ModuleKind | undefined): ModuleKind =>
  declared ?? (scan.moduleSyntax.length > 0 ? "module" : "script");

function faultInSyntax(
  module: Module,
  declared: ModuleKind | undefined,
  isThorough: boolean,
): Fault | undefined {
  const { bytes, path } = module;
  if (bytes[0] === 0xff || bytes[0] === 0xfe)
    return { code: "syntax-error", problem: "it is saved as UTF-16", offset: 0, hint: "save it as UTF-8" };
  const kind = kindOf(module, declared);
  const fault = syntaxFault(module, kind, isThorough);
  if (!fault) return undefined;
  if (declared !== "module" && !syntaxFault(module, kind === "script" ? "module" : "script", true)) {
    if (!declared) return undefined;
    const why = path.endsWith(".cjs") ? "its name ends in .cjs" : 'package.json has "type": "commonjs"';
    return {
      code: "wrong-module-kind",
      problem: `is written as an ES module, but ${why}`,
      offset: fault.offset,
    };
  }
  if (bytes.toString("latin1", fault.offset, fault.offset + 6) !== "assert")
    return { code: "syntax-error", ...fault };
  const problem = "Node 22 and later do not know import assertions";
  return {
    code: "syntax-error",
    problem,
    offset: fault.offset,
    hint: "write `with` for `assert`",
    most: Likelihood.Likely,
  };
}

function* faultsOfEsModule(graph: ModuleGraph, module: Module): Generator<Fault> {
  const { bytes, imports, likelihoods } = module;
  for (const [name, hint] of Object.entries(COMMONJS_NAMES)) {
    const mayBeUsed = new RegExp(
      `(?<![\\w$.])${name}${name === "require" ? "\\s*[(.]" : name.startsWith("_") ? "\\b" : "\\.\\w"}`,
    );
    // A compiled file is full of such names, each defined by a wrapper.
    if (bytes.length > COMPILED_FROM || !mayBeUsed.test(bytes.toString("latin1"))) continue;
    const [use] = (likelihoods.usesOf(name) ?? [])
      .map((each) => ({ offset: each.offset, level: likelihoods.of(each) }))
      .sort((a, b) => b.level - a.level);
    if (!use || use.level === Likelihood.Guarded || !isOnlyRead(bytes.toString(), name)) continue;
    const setsGlobal = new RegExp(`global(This)?(\\.|\\[["']|, *["'])${name}\\b|assign\\(global`);
    if ([...graph.modules.values()].some((other) => setsGlobal.test(other.bytes.toString("latin1"))))
      continue;
    yield {
      code: "wrong-module-kind",
      problem: `is an ES module, where ${name} is not defined`,
      offset: use.offset,
      hint,
      most: use.level,
    };
  }
  for (const { site, resolution } of imports) {
    const isJson =
      site.form === "statement" && resolution.found === "file" && resolution.path.endsWith(".json");
    if (
      isJson &&
      !/^\s*(with|assert)\b/.test(bytes.toString("latin1", skipSpace(bytes, site.end), site.end + 200))
    )
      yield {
        code: "wrong-module-kind",
        problem: "imports JSON without saying so",
        offset: site.offset,
        hint: 'add `with { type: "json" }`',
      };
  }
}

function* faultsOf(graph: ModuleGraph, module: Module, isThorough: boolean): Generator<Fault> {
  const { path, bytes } = module;
  const declared = declaredKind(graph.resolver, path);
  if (!graph.bundle.isAuthored(path) && isPlainlySound(bytes, declared)) return;
  const fault = faultInSyntax(module, declared, isThorough);
  if (fault) yield fault;
  else if (graph.bundle.isAuthored(path) && kindOf(module, declared) === "module")
    yield* faultsOfEsModule(graph, module);
}

/** Node must be able to read each file that the server loads. */
export const modulesLoad: Rule = function* ({ bundle }) {
  const graph = moduleGraphOf(bundle);
  let [authored, installed] = [0, 0];
  for (const module of graph.modules.values()) {
    const isAuthored = bundle.isAuthored(module.path);
    if (!isAuthored && (installed += module.bytes.length) > INSTALLED_BYTES) continue;
    const isThorough = isAuthored && (authored += module.bytes.length) <= THOROUGH_BYTES;
    for (const { code, problem, offset, hint, most = Likelihood.Certain } of faultsOf(
      graph,
      module,
      isThorough,
    )) {
      const level = least(most, graph.likelihoodOf(module.path));
      if (level === Likelihood.Guarded) continue;
      const place = placeIn(bundle, module, offset, endOfWord(module.bytes, offset));
      yield diagnostic(
        code,
        { path: module.path, problem },
        { ...place, hint, severity: severityAt(level, graph) },
      );
    }
  }
  for (const path of graph.importers.keys()) {
    const bytes =
      path.endsWith(".json") &&
      !path.endsWith("package.json") &&
      bundle.isAuthored(path) &&
      bundle.read(path);
    if (!bytes || tryParseJson(bytes.toString().replace(/^\ufeff/, "")) !== undefined) continue;
    const level = graph.likelihoodOf(path);
    const at = {
      file: bundle.shown(path),
      severity: severityAt(level, graph),
      hint: "write plain JSON in UTF-8, without comments",
    };
    if (level > Likelihood.Guarded)
      yield diagnostic("syntax-error", { path, problem: "it is not valid JSON" }, at);
  }
};
