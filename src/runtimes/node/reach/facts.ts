import type { CodePlace, ImportSite, WordUse } from "../imports/frames.js";
import { scanJavaScript } from "../imports/scanner.js";
import type { ModuleKind } from "../imports/syntax-check.js";
import { loaderNames, loadsIn } from "./loads.js";
import { placeAliases, placeUse, type PlaceUse } from "./place.js";

/** A load whose name is worked out at run time. */
export interface ComputedLoad {
  offset: number;
  /** The fixed text that the name starts with, if any. */
  prefix?: string;
}

/** Something that compiling would change. */
export interface Obstacle {
  offset: number;
  /** It completes a sentence about the file. */
  what: string;
}

/** What one file does that bears on which files must ship, and on whether it can be compiled. */
export interface Facts {
  isModule: boolean;
  /** CommonJS with no "use strict". */
  isSloppy: boolean;
  /** What a compiler can follow. */
  imports: Pick<ImportSite, "specifier" | "kind" | "form" | "offset">[];
  /** What it asks Node for in other ways, from its own place on disk. With `isLookedUp`, it gets a path and not the module. */
  requests: { specifier: string; offset: number; isLookedUp: boolean }[];
  computed: ComputedLoad[];
  place?: PlaceUse;
  /** Texts that may name a file or a package, each at its first place. */
  texts: Map<string, number>;
  obstacle?: Obstacle;
  /** It finds out which file loaded it, which must then lie on disk. */
  asksForCaller: boolean;
  startsCode: boolean;
}

const IS_STRICT = /^(?:\s|\xef\xbb\xbf|#!.*|\/\/.*|\/\*[^]*?\*\/)*["']use strict["']/;
const NAME_LIKE = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte > 127 || /[\w@./#~+ -]/.test(String.fromCharCode(byte))),
);
const LONGEST_NAME = 200;
const OF_THE_MODULE = /^module\.(parent|children|paths?|filename|id|loaded|require|constructor)\b/;
/** It sends a function's source elsewhere, where what a compiler put into it does not exist. */
const SENDS_SOURCE =
  /\beval\s*:\s*(?:true|!0)|["']workerpool["']|\brunIn(?:New)?Context\(|\(\$\{[\w$.]+(?:\.toString\(\))?\}\)\(|\.toString\(\)\s*\+\s*["'`]\)/;
const STARTS_CODE = /\bWorker\w*\(|\bfork\)?\(|\bexecPath\b|child_process/;

function isNameLike(bytes: Buffer, start: number, end: number): boolean {
  if (end - start < 2 || end - start > LONGEST_NAME) return false;
  let [spaces, isPath] = [0, false];
  for (let at = start; at < end; at++) {
    const byte = bytes[at] ?? 0;
    if (!NAME_LIKE[byte]) return false;
    if (byte === 0x20) spaces++;
    else isPath ||= byte === 0x2f || byte === 0x2e;
  }
  return spaces === 0 || (isPath && spaces < 3);
}

const isAtTop = ({ frame }: CodePlace) => ![...frame.outwards()].some(({ kind }) => kind === "function");

function obstacleAmong(uses: WordUse[], source: string, isModule: boolean): Obstacle | undefined {
  for (const use of uses) {
    const { word, offset, role } = use;
    const field =
      word === "module" && !isModule ? OF_THE_MODULE.exec(source.slice(offset, offset + 24))?.[1] : undefined;
    if (field) return { offset, what: `uses module.${field}` };
    if (word === "eval" && role === "call") return { offset, what: "calls eval" };
    if (word === "await" && isAtTop(use)) return { offset, what: TOP_LEVEL_AWAIT };
  }
  return undefined;
}

export const TOP_LEVEL_AWAIT = "awaits at its top level";

/** Reads a file with one pass of the scanner. `declared` is the kind that its name or its package.json gives it. */
export function factsOf(bytes: Buffer, declared: ModuleKind | undefined): Facts {
  const source = bytes.toString("latin1");
  const [loaders, placeNames] = [loaderNames(source), placeAliases(source)];
  const watched = new Set([...loaders.all, ...placeNames.keys(), "eval"]);
  if (source.includes("module.")) watched.add("module");
  if (declared !== "script") watched.add("await");
  const texts = new Map<string, number>();
  const scan = scanJavaScript(bytes, watched, (start, end) => {
    const text = isNameLike(bytes, start, end) ? bytes.toString("utf8", start, end) : undefined;
    // The specifier of an import has its own way in.
    if (
      text !== undefined &&
      !texts.has(text) &&
      !/(?:\brequire|\bimport)\s*\(\s*["'`]$/.test(source.slice(Math.max(0, start - 12), start))
    )
      texts.set(text, start);
  });
  const isModule = declared ? declared === "module" : scan.moduleSyntax.length > 0;
  const place = placeUse(source, scan, placeNames);
  const loads = loadsIn({ bytes, source, scan, loaders, place, isModule });
  const sent = SENDS_SOURCE.exec(source);
  const waitless = scan.uses.filter(({ word }) => word !== "await");
  return {
    isModule,
    isSloppy: !isModule && !IS_STRICT.test(source.slice(0, 20_000)),
    imports: loads.imports,
    requests: loads.requests,
    // A file that the scanner has misread may hold anything.
    computed: scan.isBalanced ? loads.computed : [{ offset: 0 }],
    place,
    texts,
    obstacle:
      loads.obstacle ??
      (sent ? { offset: sent.index, what: "runs a function's source elsewhere" } : undefined) ??
      obstacleAmong(waitless, source, isModule) ??
      (isModule ? obstacleAmong(scan.uses, source, isModule) : undefined),
    asksForCaller:
      source.includes("module.parent") || (source.includes("getFileName(") && loads.computed.length > 0),
    startsCode: place !== undefined && STARTS_CODE.test(source),
  };
}
