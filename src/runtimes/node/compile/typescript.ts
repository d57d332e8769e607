import { posix } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { transform, type Message, type TransformOptions } from "esbuild";
import { Bundle, textEntry, type Entry } from "../../../bundle/bundle.js";
import type { Omission } from "../../../bundle/omission.js";
import type { Particulars } from "../../../diagnostics/diagnostic.js";
import { failure, McpbError, messageOf } from "../../../diagnostics/error.js";
import { asList, asObject, asText, type JsonObject } from "../../../support/json.js";
import { decodeText } from "../../../support/text.js";
import { quote } from "../../../support/words.js";
import { compilerOptions } from "../entry.js";
import { declaredKind } from "../imports/declared-kind.js";
import { mapSubpath } from "../imports/exports-field.js";
import { isUnresolved, Resolver, type ImportKind, type Resolution } from "../imports/resolver.js";
import { scanJavaScript } from "../imports/scanner.js";
import { factsOf, TOP_LEVEL_AWAIT } from "../reach/facts.js";
import { ownerOf } from "../reach/owners.js";
import { whyUnresolved } from "../why-missing.js";

export const needsCompiling = (file: string) =>
  /\.([cm]?ts|[jt]sx)$/.test(file) && !/\.d\.[cm]?ts$/.test(file);

const SOURCE_ENDINGS = ["", ".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".json"];
const BUILD_FIRST = "build it with tsc first, and point the manifest at the output";
/** The source behind a path as TypeScript code writes it: with the ending of its output, or with none. */
export function sourceFor(bundle: Bundle, resolver: Resolver, path: string): string | undefined {
  const typed = ["ts", "tsx"]
    .map((ending) => path.replace(/\.([cm]?)js$/, `.$1${ending}`))
    .find((file) => bundle.has(file));
  return typed ?? resolver.requirable(path, SOURCE_ENDINGS);
}

/** Turns each TypeScript file into JavaScript where it lies, as tsc would. All else then treats the server as built. */
class Transpiler {
  private readonly resolver: Resolver;
  private readonly options: JsonObject;
  /** Whether files that no ending or package.json decides become CommonJS. */
  isCommonJs = false;

  constructor(private readonly bundle: Bundle) {
    this.resolver = new Resolver(bundle);
    this.options = bundle.origin.kind === "project" ? compilerOptions(bundle.origin.root) : {};
  }

  get emitsCommonJs(): boolean {
    return /^(commonjs|node(1\d|2\d|next))$/i.test(asText(this.options.module) ?? "");
  }

  formatOf(file: string): "esm" | "cjs" {
    const declared = declaredKind(this.resolver, file);
    return declared === "module" || (!file.endsWith(".cts") && !this.isCommonJs) ? "esm" : "cjs";
  }

  outputOf(file: string): string {
    const isOutOfKind = this.formatOf(file) === "esm" && declaredKind(this.resolver, file) !== "module";
    return needsCompiling(file) ? file.replace(/\.([cm]?)[jt]sx?$/, isOutOfKind ? ".mjs" : ".$1js") : file;
  }

  /** As Node resolves; and failing that, as TypeScript's compiler does. */
  resolve(specifier: string, importer: string, kind: ImportKind): Resolution {
    const asNode = this.resolver.resolve(specifier, importer, kind);
    if (asNode.found === "elsewhere" && !specifier.startsWith("#")) return asNode;
    const base = asText(this.options.baseUrl);
    const aliases = Object.entries(asObject(this.options.paths));
    const aliased = [0, 1, 2, 3].flatMap((index) => {
      const map = Object.fromEntries(
        aliases.map(([alias, targets]) => [`./${alias}`, asList(targets)[index] ?? null]),
      );
      return aliases.length > 0 ? (mapSubpath(map, `./${specifier}`, []) ?? []) : [];
    });
    const candidates = [
      ...(specifier.startsWith(".")
        ? [posix.join(posix.dirname(importer), specifier)]
        : aliased.map((each) => posix.join(base ?? ".", each))),
      asNode.found === "no-file"
        ? asNode.path
        : asNode.found === "no-package" && base && posix.join(base, specifier),
    ];
    const path = candidates
      .map((candidate) => candidate && sourceFor(this.bundle, this.resolver, candidate))
      .find(Boolean);
    return path ? { found: "file", path } : asNode;
  }

  async transform(file: string, format?: "cjs"): Promise<string> {
    const text = decodeText(this.bundle.read(file) ?? Buffer.alloc(0), file).text;
    if (
      this.options.emitDecoratorMetadata &&
      /^\s*(export\s+)?@\w|[(,]\s*@\w+\(|[;}]\s*@\w+(\(.*?\))?\s+class\b/m.test(text)
    )
      throw this.fault(file, "its decorators need emitDecoratorMetadata, which only tsc can give", {
        hint: BUILD_FIRST,
      });
    const tsconfigRaw = {
      compilerOptions: { ...this.options, paths: undefined, baseUrl: undefined },
    } as TransformOptions["tsconfigRaw"];
    const supported = { "import-attributes": true };
    try {
      return (
        await transform(text, {
          loader: /x$/.test(file) ? "tsx" : "ts",
          tsconfigRaw,
          format,
          platform: "node",
          target: "node20",
          supported,
          logLevel: "silent",
        })
      ).code;
    } catch (error) {
      const [{ text: problem, location } = { text: messageOf(error), location: null }] = asList(
        asObject(error).errors,
      ) as Message[];
      throw this.fault(file, problem, { line: location?.line, column: (location?.column ?? 0) + 1 });
    }
  }

  fault(file: string, problem: string, at: Particulars): McpbError {
    return failure("compile-failed", { problem }, { file: this.bundle.shown(file), ...at });
  }

  /** Points each import at the file that it will be. `found` hears of the sources that it leads to. */
  linked(file: string, code: string, found: (file: string) => void): string {
    const bytes = Buffer.from(code);
    let [linked, from] = ["", 0];
    for (const { specifier, kind, form, offset, end } of scanJavaScript(bytes).sites) {
      const resolution = this.resolve(specifier, file, kind);
      if (isUnresolved(resolution) && form === "statement") {
        const { reason, hint } = whyUnresolved(this.bundle, resolution, file);
        throw failure(
          "import-missing",
          { importer: file, specifier: quote(specifier), reason },
          { file: this.bundle.shown(file), hint },
        );
      }
      if (resolution.found !== "file") continue;
      if (needsCompiling(resolution.path)) found(resolution.path);
      const asNode = this.resolver.resolve(specifier, file, kind);
      const isKept = !needsCompiling(resolution.path) && isDeepStrictEqual(asNode, resolution);
      const relative = `./${posix.relative(posix.dirname(file), this.outputOf(resolution.path))}`.replace(
        "./../",
        "../",
      );
      const needsType =
        form === "statement" &&
        resolution.path.endsWith(".json") &&
        !/^\s*with\b/.test(bytes.toString("latin1", end, end + 12));
      linked +=
        bytes.toString("utf8", from, offset) +
        JSON.stringify(isKept ? specifier : relative) +
        (needsType ? ' with { type: "json" }' : "");
      from = end;
    }
    return linked + bytes.toString("utf8", from);
  }
}

/** What code that is written for CommonJS expects, where it becomes an ES module. */
function withCommonJsNames(code: string): string {
  const lacks = (name: string) =>
    new RegExp(`(?<![\\w$.])${name}\\b`).test(code) &&
    !new RegExp(`(const|let|var|function) ${name}\\b`).test(code);
  return [
    lacks("require") &&
      'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
    (lacks("__filename") || lacks("__dirname")) &&
      'import * as __url from "node:url"; import * as __path from "node:path";',
    lacks("__filename") && "const __filename = __url.fileURLToPath(import.meta.url);",
    lacks("__dirname") && "const __dirname = __path.dirname(__url.fileURLToPath(import.meta.url));",
    code,
  ]
    .filter(Boolean)
    .join("\n");
}

/** The bundle with its TypeScript built, and the entry's new name. */
export async function buildTypeScript(
  bundle: Bundle,
  entry: string,
): Promise<{ bundle: Bundle; entry: string }> {
  const transpiler = new Transpiler(bundle);
  const top = entry.includes("/") ? entry.replace(/\/.*/s, "/") : "";
  const beside = bundle.entries
    .map(({ path }) => path)
    .filter((path) => needsCompiling(path) && path.startsWith(top) && ownerOf(path) === ownerOf(entry));
  const plain = new Map<string, string>();
  const imported = new Set([entry]);
  for (const file of imported) {
    plain.set(file, await transpiler.transform(file));
    transpiler.linked(file, plain.get(file) ?? "", (next) => imported.add(next));
  }
  const all = [...plain.values()].join("\n");
  const mustBeModule =
    [...plain.values()].some(
      (code) => factsOf(Buffer.from(code), "module").obstacle?.what === TOP_LEVEL_AWAIT,
    ) || all.includes("import.meta");
  transpiler.isCommonJs =
    !mustBeModule &&
    (transpiler.emitsCommonJs || /\brequire\.main\b|\bmodule\.exports\b|\b__(dir|file)name\b/.test(all));

  const [built, sources] = [[] as Entry[], new Set([...imported, ...beside])];
  for (const file of sources) {
    try {
      const format = transpiler.formatOf(file);
      const code =
        format === "cjs"
          ? await transpiler.transform(file, format)
          : (plain.get(file) ?? (await transpiler.transform(file)));
      const linked = transpiler.linked(file, code, (next) => sources.add(next));
      built.push(
        textEntry(
          transpiler.outputOf(file),
          format === "cjs"
            ? linked.replace(/^(#!.*\n)?/, '$1"use strict";\n')
            : withCommonJsNames(linked.replace(/^#!.*/, "")),
        ),
      );
    } catch (error) {
      // A test or a script that the server does not import need not compile.
      if (imported.has(file)) throw error;
      sources.delete(file);
    }
  }
  for (const file of [...sources].filter((each) => !imported.has(each))) {
    const stem = posix.basename(file).replace(/\.\w+$/, "");
    const named = [".ts", ".js"]
      .map((ending) => stem + ending)
      .find((name) => new RegExp(`["'\`/]${name.replace(/\W/g, "\\$&")}["'\`]`).test(all));
    const isListed =
      /readdir|glob/.test(all) &&
      /\bimport\(|\brequire\(/.test(all) &&
      (/\.ts["'`$]/.test(all) || transpiler.outputOf(file).endsWith(".mjs"));
    if (isListed || (named && named !== posix.basename(transpiler.outputOf(file))))
      throw transpiler.fault(file, `the server may load ${file} by its path, which compiling would change`, {
        hint: BUILD_FIRST,
      });
  }
  const gone = [...sources].map((path): Omission => ({ path, cause: { kind: "compiled-source" } }));
  return {
    entry: transpiler.outputOf(entry),
    bundle: bundle.with({
      entries: [...bundle.entries.filter(({ path }) => !sources.has(path)), ...built],
      leftOut: gone,
    }),
  };
}
