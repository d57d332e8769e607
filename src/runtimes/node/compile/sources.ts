import { posix } from "node:path";
import { transform, type Loader, type TransformOptions } from "esbuild";
import type { Bundle } from "../../../bundle/bundle.js";
import type { Control } from "../../../support/control.js";
import { asObject, asText, type JsonObject } from "../../../support/json.js";
import { compilerOptions } from "../entry.js";
import { mapSubpath } from "../imports/exports-field.js";
import { Resolver, type ImportKind, type Resolution } from "../imports/resolver.js";
import { packageFolderOf } from "../package-json.js";
import { findHazards, type Hazards } from "./hazards.js";
import { needsSloppyMode } from "./strictness.js";

export interface Source extends Hazards {
  /** JavaScript, or JSON. */
  code: string;
  loader: Loader;
}

/** The owner of the project's own files. Every other owner is a package's folder. */
export const PROJECT = ".";
export const ownerOf = (file: string) => packageFolderOf(file) ?? PROJECT;
export const needsCompiling = (file: string) => /\.([cm]?ts|[jt]sx)$/.test(file);

const SLOW_TO_PARSE = 100_000;
const SOURCE_ENDINGS = ["", ".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".json"];

/** The bundle's code, as a compiler needs to see it. Each file is read and judged once. */
export class Sources {
  readonly resolver: Resolver;
  private readonly loaded = new Map<string, Promise<Source>>();
  private readonly options: JsonObject;

  constructor(
    readonly bundle: Bundle,
    readonly control: Control,
  ) {
    this.resolver = new Resolver(bundle);
    this.options = bundle.origin.kind === "project" ? compilerOptions(bundle.origin.root) : {};
  }

  /** As Node resolves; and failing that, for TypeScript, as its compiler does. */
  resolve(specifier: string, importer: string, kind: ImportKind): Resolution {
    const asNode = this.resolver.resolve(specifier, importer, kind);
    if (!needsCompiling(importer) || (asNode.found === "elsewhere" && !specifier.startsWith("#")))
      return asNode;
    const isRelative = specifier.startsWith(".");
    const paths = Object.entries(asObject(this.options.paths)).map(
      ([alias, targets]) => [`./${alias}`, targets] as const,
    );
    const aliased = isRelative ? undefined : mapSubpath(Object.fromEntries(paths), `./${specifier}`, []);
    const base = asText(this.options.baseUrl);
    const candidates = [
      isRelative
        ? posix.join(posix.dirname(importer), specifier)
        : aliased && posix.join(base ?? ".", aliased),
      asNode.found === "no-file"
        ? asNode.path
        : asNode.found === "no-package" && base && posix.join(base, specifier),
    ];
    const path = candidates.map((candidate) => candidate && this.sourceFor(candidate)).find(Boolean);
    return path ? { found: "file", path } : asNode;
  }

  /** The source behind a path as TypeScript code writes it: with the ending of its output, or with none. */
  sourceFor(path: string): string | undefined {
    const typed = ["ts", "tsx"]
      .map((ending) => path.replace(/\.([cm]?)js$/, `.$1${ending}`))
      .find((file) => this.bundle.has(file));
    return typed ?? this.resolver.requirable(path, SOURCE_ENDINGS);
  }

  /** Whether Node itself would load the file as an ES module. */
  isModule(file: string): boolean {
    return (
      /\.m[jt]s$/.test(file) ||
      (!/\.(c[jt]s|json)$/.test(file) && this.resolver.scopeOf(file)?.packageJson.type === "module")
    );
  }

  load(file: string): Promise<Source> {
    const source = this.loaded.get(file) ?? this.read(file);
    this.loaded.set(file, source);
    return source;
  }

  private async read(file: string): Promise<Source> {
    const text =
      this.bundle
        .get(file)
        ?.content.read()
        .toString()
        .replace(/^\ufeff/, "") ?? "";
    if (file.endsWith(".json")) return { code: text, loader: "json", knowsItsPlace: false };
    const loader = /\.[jt]sx$/.test(file) ? "tsx" : "ts";
    const tsconfigRaw = {
      compilerOptions: { ...this.options, paths: undefined, baseUrl: undefined },
    } as TransformOptions["tsconfigRaw"];
    const code = needsCompiling(file)
      ? (
          await transform(text, {
            loader,
            tsconfigRaw,
            sourcefile: file,
            target: "node20",
            supported: { "import-attributes": true },
          })
        ).code
      : text;
    this.control.signal?.throwIfAborted();
    const analyse = () => ({
      isSloppy: !needsCompiling(file) && needsSloppyMode(code),
      ...findHazards(code),
    });
    return {
      code,
      loader: "js",
      ...(code.length > SLOW_TO_PARSE ? await this.control.compute(analyse) : analyse()),
    };
  }
}
