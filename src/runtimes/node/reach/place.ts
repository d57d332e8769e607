import type { OwnPath } from "../imports/own-paths.js";
import type { Scan } from "../imports/scanner.js";

/** What a file does with the knowledge of where it lies. */
export interface PlaceUse {
  /** Those that it builds from fixed parts alone. */
  paths: OwnPath[];
  /** Where it uses its place in any other way, so that it may read any file near it. */
  openAt?: number;
}

const FILE = String.raw`(?:__filename|import\.meta\.filename|(?:\(0,\s*)?(?:[\w$]+\.)*fileURLToPath\w*\)?\(import\.meta\.url\))`;
const folderPattern = (files: string) =>
  String.raw`(?:__dirname|import\.meta\.dirname|(?:\(0,\s*)?(?:[\w$]+\.)*dirname\w*\)?\((?:${files})\))`;
const PART = String.raw`["'\x60][^"'\x60\n$]*["'\x60]`;
/** An entry guard, or the base of a `require`, reads no file. */
const HARMLESS_BEFORE = /(?:[=!]==?\s*|typeof\s+|[cC]reateRequire[\w$]*\)?\(\s*)(?:[\w$.]+\(\s*)*$/;
const HARMLESS_AFTER = /^\)*\s*[=!]==?|^\.endsWith\(/;

const escaped = (name: string) => String.raw`(?<![\w$.])${name.replaceAll("$", "\\$")}(?![\w$])`;
const declarations = (source: string, value: string) => [
  ...source.matchAll(new RegExp(String.raw`(?:const|let|var)\s+([\w$]{3,})\s*=\s*${value}\s*[;\n]`, "g")),
];
const namesOf = (aliases: ReadonlyMap<string, string>, kind: string) =>
  [...aliases].flatMap(([name, own]) => (own === kind ? escaped(name) : []));

/** The variables that hold the file's own name or folder, and nothing else. */
export function placeAliases(source: string): Map<string, "file" | "folder"> {
  const aliases = new Map<string, "file" | "folder">([
    ["__filename", "file"],
    ["__dirname", "folder"],
  ]);
  if (!source.includes("import.meta") && !source.includes("__dirname") && !source.includes("__filename"))
    return new Map();
  for (const [, name = ""] of declarations(source, FILE)) aliases.set(name, "file");
  for (const [, name = ""] of declarations(
    source,
    folderPattern([FILE, ...namesOf(aliases, "file")].join("|")),
  ))
    aliases.set(name, "folder");
  return aliases;
}

function fixedPaths(source: string, offset: number, here: string): OwnPath | undefined {
  const from = Math.max(0, offset - 300);
  const pattern = new RegExp(
    [
      String.raw`new (?:[\w$]+\.)?URL\(\s*(${PART})\s*,\s*import\.meta\.url\s*,?\s*\)`,
      String.raw`(?:join|resolve)\w*\)?\(\s*${here}((?:\s*,\s*${PART})+)\s*,?\s*\)`,
      String.raw`${here}\s*\+\s*(${PART})(?!\s*\+)`,
      String.raw`\x60\$\{${here}\}([^\x60\n$]*)\x60`,
    ].join("|"),
    "g",
  );
  const found = [...source.slice(from, offset + 400).matchAll(pattern)].find(
    ({ 0: text, index }) => from + index <= offset && offset < from + index + text.length,
  );
  if (!found) return undefined;
  const { 0: text, 1: url, 2: list, 3: added, 4: templated, index } = found;
  const parts =
    templated === undefined
      ? [...(url ?? list ?? added ?? "").matchAll(/["'`]([^"'`]*)["'`]/g)].map(([, part = ""]) => part)
      : [templated];
  const relative = Buffer.from(parts.join("/"), "latin1").toString().replaceAll("\\\\", "/");
  return {
    relative: `./${url ? relative.replaceAll("%20", " ") : relative}`,
    start: from + index,
    end: from + index + text.length,
  };
}

export function placeUse(
  source: string,
  scan: Scan,
  aliases: ReadonlyMap<string, "file" | "folder">,
): PlaceUse | undefined {
  const metas = scan.moduleSyntax.flatMap(({ range: [start, end] }) =>
    source.startsWith(".meta", end) ? start : [],
  );
  const named = scan.uses
    .filter(({ word, role }) => aliases.has(word) && role !== "assignment")
    .map(({ offset }) => offset);
  if (metas.length + named.length === 0) return undefined;
  const files = [FILE, ...namesOf(aliases, "file")].join("|");
  const here = `(?:${[folderPattern(files), ...namesOf(aliases, "folder")].join("|")})`;
  const declared = declarations(source, `(?:${FILE}|${folderPattern(files)})`).filter(
    ({ index }) => !source.endsWith("export ", index),
  );
  const use: PlaceUse = { paths: [] };
  for (const offset of [...metas, ...named].sort((a, b) => a - b)) {
    const [word = "", field] =
      /^(?:import\.meta(?:\.(\w+))?|[\w$]+)/.exec(source.slice(offset, offset + 80)) ?? [];
    const [before, after] = [
      source.slice(Math.max(0, offset - 80), offset),
      source.slice(offset + word.length, offset + word.length + 20),
    ];
    const isHarmless =
      (field !== undefined && !/^(url|dirname|filename)$/.test(field)) ||
      HARMLESS_BEFORE.test(before) ||
      HARMLESS_AFTER.test(after) ||
      declared.some(({ 0: text, index }) => index <= offset && offset < index + text.length);
    const path = isHarmless ? undefined : fixedPaths(source, offset, here);
    if (path) use.paths.push(path);
    else if (!isHarmless) use.openAt ??= offset;
  }
  return use;
}
