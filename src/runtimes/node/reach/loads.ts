import { isBuiltin } from "node:module";
import type { CodePlace } from "../imports/frames.js";
import type { Scan } from "../imports/scanner.js";
import { literalAt, skipSpace } from "../imports/tokens.js";
import type { Facts } from "./facts.js";
import type { PlaceUse } from "./place.js";

/** The names under which a file can call `require`. */
export interface Loaders {
  all: Set<string>;
  /** Made by createRequire, or copied from the real one: a compiler does not follow these. */
  own: Set<string>;
}

const CREATED = String.raw`(?:/\*[^*]*\*/\s*)?(?:\(0,\s*)?(?:[\w$]+\.)*[\w$]*[cC]reateRequire[\w$]*\)?\s*\(`;
/** esbuild's helper, minified or not, which passes every call on. */
const ESBUILD_SHIM =
  /([\w$]+)\s*=\s*(?:\/\*[^*]*\*\/\s*)?\(\(?[\w$]+\)?\s*=>\s*typeof require\s*(?:!==?\s*"undefined"|<\s*"u")\s*\?\s*require\s*:[^]{0,500}?is not supported|([\w$]+)\s*=\s*(?:\/\*[^*]*\*\/\s*)?\(\(?[\w$]+\)?\s*=>\s*typeof require\s*(?:!==?\s*"undefined"|<\s*"u")\s*\?\s*require\s*:[^]{0,500}?doesn't expose/g;
/** Browserify's prelude, and the wrapper of a module that also serves AMD. */
const PASSES_ON =
  /(?:typeof require\s*===?\s*["']function["']|["']function["']\s*===?\s*typeof require)\s*&&\s*$|\bfactory\(\s*$/;
const COPIED = /(?<![\w$.])([\w$]+)\s*=\s*(?:import\.meta\.)?require\s*(?=[;,\n}])/g;
const CALL_OF_CREATED = new RegExp(String.raw`${CREATED}(?:[^()]|\((?:[^()]|\([^()]*\))*\)){0,200}\)`, "y");
const HIDDEN_REQUIRE =
  /\beval\(\s*["'](?:re)?quire|\b(?:mainModule|require\.main|module|module\.parent)\.require\((?!\s*["'])|\bModule\._load\(|\bprocess\.dlopen\(|Function\([^)]{0,40}return import\(/;

function* occurrences(source: string, word: string): Generator<number> {
  for (let at = source.indexOf(word); at !== -1; at = source.indexOf(word, at + 1)) yield at;
}

/** The local names of createRequire, which a minified import renames. */
const creatorNames = (source: string) => [
  "reateRequire",
  ...[...source.matchAll(/createRequire(?: as |:\s*)([\w$]+)/g)].map(([, name = ""]) => name),
];

function creations(source: string): { start: number; end: number; name?: string }[] {
  const renamed = creatorNames(source)
    .slice(1)
    .filter((name) => !name.includes("reateRequire"));
  const starts = [
    ...[...occurrences(source, "reateRequire")].map(
      (at) => at - (/(?:\(0,\s*)?[\w$.]*$/.exec(source.slice(Math.max(0, at - 80), at))?.[0].length ?? 0),
    ),
    ...renamed.flatMap((name) => [...occurrences(source, `${name}(import.meta`)]),
  ];
  return starts.flatMap((start) => {
    CALL_OF_CREATED.lastIndex = start;
    const call =
      CALL_OF_CREATED.exec(source)?.[0] ??
      /^[\w$]+\(import\.meta\.url\)/.exec(source.slice(start, start + 80))?.[0];
    const name = /([\w$]+)\s*=\s*(?:\/\*[^*]*\*\/\s*)?$/.exec(
      source.slice(Math.max(0, start - 80), start),
    )?.[1];
    return call ? { start, end: start + call.length, name } : [];
  });
}

const shimsIn = (source: string) =>
  source.includes("typeof require") ? [...source.matchAll(ESBUILD_SHIM)] : [];

export function loaderNames(source: string): Loaders {
  const created = source.includes("reateRequire")
    ? creations(source)
        .filter(({ end }) => !/[(.]/.test(source[end] ?? ""))
        .flatMap(({ name }) => name ?? [])
    : [];
  const copied = /=\s*(?:import\.meta\.)?require\s*[;,\n}]/.test(source)
    ? [...source.matchAll(COPIED)].map(([, name = ""]) => name)
    : [];
  const own = new Set([
    ...created,
    ...copied,
    ...shimsIn(source).map(([, name, other]) => name ?? other ?? ""),
    "__require",
  ]);
  return { own, all: new Set([...own, "require"]) };
}

interface Scanned {
  bytes: Buffer;
  source: string;
  scan: Scan;
  loaders: Loaders;
  place?: PlaceUse;
  isModule: boolean;
}

type Loads = Pick<Facts, "imports" | "requests" | "computed" | "obstacle">;

class Reader {
  readonly loads: Loads = { imports: [], requests: [], computed: [] };

  constructor(private readonly file: Scanned) {}

  /** `at` is just after the name of something that is `require`. With `isUnsure`, that name may be another variable's too. */
  afterLoader(at: number, isOwn: boolean, isUnsure: boolean): void {
    const { bytes, source } = this.file;
    const next = skipSpace(bytes, at);
    const member = /^\??\.\s*(\w+)/.exec(source.slice(next, next + 20));
    if (source[next] === "(") this.argument(skipSpace(bytes, next + 1), isOwn, false, isUnsure);
    else if (member?.[1] === "resolve" && source[next + member[0].length] === "(")
      this.argument(skipSpace(bytes, next + member[0].length + 1), true, true, isUnsure);
    else if (member && !/^(apply|call|bind|resolve)$/.test(member[1] ?? "")) {
      if (member[1] !== "main" && !isUnsure)
        this.loads.obstacle ??= { offset: at, what: `uses require.${member[1]}` };
    } else if (!isUnsure && !/^(&&|\?|[=!]==?)/.test(source.slice(next, next + 2)))
      this.loads.computed.push({ offset: at });
  }

  argument(at: number, isOwn: boolean, isLookedUp: boolean, isUnsure = false): void {
    const { bytes, source, place } = this.file;
    const literal = literalAt(bytes, at);
    if (literal && /[),]/.test(source[skipSpace(bytes, literal.end)] ?? "")) {
      if (isOwn) this.loads.requests.push({ specifier: literal.text, offset: at, isLookedUp });
      return;
    }
    const start = source.slice(at, at + 200);
    // A method may be called `import` or `require`.
    if (isUnsure || /^[\w$,\s.={}]*\)\s*\{/.test(start) || start.startsWith(")")) return;
    const isOwnPath = place?.paths.some(
      (path) =>
        path.start >= at && /^[\w$.(),\s]*$/.test(source.slice(at, path.start)) && path.start < at + 60,
    );
    if (isOwnPath || this.isOwnJson(at))
      return void (this.loads.obstacle ??= isOwn
        ? undefined
        : { offset: at, what: "loads a file by its path" });
    this.loads.computed.push({ offset: at, prefix: /^["'`]((?:(?!\$\{)[^"'`\\])+)/.exec(start)?.[1] });
  }

  /** A search for its own package.json, among paths that were put together just before. */
  private isOwnJson(at: number): boolean {
    const around = this.file.source.slice(Math.max(0, at - 500), at + 80);
    return (
      this.file.place !== undefined &&
      /package\.json["'`]/.test(around) &&
      !/\.([cm]?js|node)["'`]|node_modules/.test(around.replace(/from\s*["'][^"']*["']/g, ""))
    );
  }
}

const hasParameter = ({ frame }: CodePlace) => [...frame.outwards()].some((each) => each.hasOwnRequire);

/** Every way in which a file asks for another. The helpers that compilers emit ask for nothing by themselves. */
export function loadsIn(file: Scanned): Loads {
  const { source, scan, loaders, isModule } = file;
  const reader = new Reader(file);
  const { loads } = reader;
  const shims = shimsIn(source).map(({ 0: text, index }) => [index, index + text.length] as const);
  const isNodes = (place: CodePlace, word: string) =>
    !isModule && !loaders.own.has(word) && !hasParameter(place);
  for (const site of scan.sites) {
    const { specifier, kind, form, offset } = site;
    const word = /__require\s*\(\s*$/.test(source.slice(Math.max(0, offset - 24), offset))
      ? "__require"
      : "require";
    if (kind === "import" || isNodes(site, word)) loads.imports.push({ specifier, kind, form, offset });
    else loads.requests.push({ specifier, offset, isLookedUp: false });
    // Such a `require` goes by the file's own place, which the compiled file does not have.
    const isPlaceless =
      kind === "require" && !isNodes(site, word) && (!isModule || !source.includes("reateRequire"));
    if (isPlaceless && !isBuiltin(specifier)) loads.obstacle ??= { offset, what: "has a require of its own" };
  }
  for (const use of scan.uses) {
    const { word, offset, role } = use;
    if (
      !loaders.all.has(word) ||
      role === "typeof" ||
      role === "assignment" ||
      (word === "require" && hasParameter(use))
    )
      continue;
    const before = source.slice(Math.max(0, offset - 60), offset);
    if (shims.some(([start, end]) => offset >= start && offset < end)) continue;
    if (
      role === "other" &&
      (PASSES_ON.test(before) ||
        (/=\s*$/.test(before) &&
          loaders.own.has(/([\w$]+)\s*=\s*$/.exec(before)?.[1] ?? "") &&
          source[offset + word.length] !== "."))
    ) {
      loads.obstacle ??= { offset, what: "passes require on" };
      continue;
    }
    // A minifier gives one short name to many variables, so only the calls that look like a module's are trusted.
    reader.afterLoader(offset + word.length, !word.endsWith("require"), word.length <= 2);
  }
  for (const { end, name } of source.includes("reateRequire") ? creations(source) : [])
    if (!name || /[(.]/.test(source[end] ?? "")) reader.afterLoader(end, true, false);
  for (const at of scan.computedImports) reader.argument(at, false, false);
  for (const {
    range: [, end],
  } of scan.moduleSyntax) {
    if (!source.startsWith(".meta.resolve(", end)) continue;
    reader.argument(skipSpace(file.bytes, end + ".meta.resolve(".length), true, true);
    loads.obstacle ??= { offset: end, what: "looks for modules at run time" };
  }
  const hidden = HIDDEN_REQUIRE.exec(source);
  if (hidden) loads.computed.push({ offset: hidden.index });
  const lookUp = loads.requests.find(({ isLookedUp }) => isLookedUp);
  loads.obstacle ??= lookUp && { offset: lookUp.offset, what: "looks for modules at run time" };
  return loads;
}
