import type { Bundle } from "../../../bundle/bundle.js";
import { certainImports, type ImportSite } from "./certain-imports.js";
import type { Resolution, Resolver } from "./resolver.js";

export type Unresolved = Exclude<Resolution, { found: "file" | "elsewhere" }>;

export interface BrokenImport extends ImportSite {
  importer: string;
  source: string;
  resolution: Unresolved;
}

/** Anything that looks like an import that is not lazy, in comments and strings too. */
const LOOKS_LIKE_IMPORT =
  /(?:(require) ?\(|from|await import ?\(|import)\s*["'`]([^"'`\s][^"'`\n]{0,300})["'`]/g;
/** A file this large is generated, and indents only what is nested. */
const GENERATED_FROM = 100_000;
/** Modules that change how Node resolves all later ones. */
const RESOLUTION_HOOK = /(^|\/)register(\.js)?$|^(module-alias|app-module-path|tsconfig-paths)/;

const isJavaScript = (path: string) => /\.[cm]?js$|(^|\/)[^./]+$/.test(path);
const isUnresolved = (resolution: Resolution): resolution is Unresolved =>
  !["file", "elsewhere"].includes(resolution.found);

/** Rules out the commonest false alarms by their line alone, which saves parsing the file. */
function mayRunAtLoad(source: string, offset: number): boolean {
  const before = source.slice(Math.max(0, offset - 200), offset);
  const line = before.slice(before.lastIndexOf("\n") + 1);
  if (/\w$/.test(line)) return false;
  if (line.length === 200) return true;
  const isComment = /^\s*(\*|\/\/|\/\*)/.test(line) && !line.includes("*/");
  const isInString = /=\s*'[^']*$/.test(line);
  return !isComment && !isInString && !(source.length > GENERATED_FROM && /^\s/.test(line));
}

/** A quick pass that over-reports: who may import each file, and which files may have a broken import. */
function survey(bundle: Bundle, resolver: Resolver, entries: string[]) {
  const importers = new Map(entries.map((entry) => [entry, new Set<string>()]));
  const suspects = new Set<string>();
  const absent: { importer: string; name: string }[] = [];
  let hooked = false;
  for (const file of importers.keys()) {
    const source = isJavaScript(file) ? bundle.read(file)?.toString("latin1") : undefined;
    for (const { 1: required, 2: raw = "", index, input } of source?.matchAll(LOOKS_LIKE_IMPORT) ?? []) {
      if (!mayRunAtLoad(input, index)) continue;
      const specifier = /[\x80-\xff]/.test(raw) ? Buffer.from(raw, "latin1").toString() : raw;
      hooked ||= RESOLUTION_HOOK.test(specifier) && !specifier.startsWith(".");
      const resolution = resolver.resolve(specifier, file, required ? "require" : "import");
      if (resolution.found === "no-package") absent.push({ importer: file, name: resolution.name });
      if (resolution.found === "file")
        importers.set(resolution.path, (importers.get(resolution.path) ?? new Set<string>()).add(file));
      else if (isUnresolved(resolution)) suspects.add(file);
    }
  }
  return { importers, suspects, absent, hooked };
}

/**
 * The imports that certainly run when the entries load, and that find nothing in the bundle.
 * Parsing is slow, so it is kept for the files that the quick pass suspects, and the way to them.
 */
export function brokenImports(bundle: Bundle, resolver: Resolver, entries: string[]) {
  const { importers, suspects, absent, hooked } = survey(bundle, resolver, entries);
  const parsed = new Map<string, { broken: BrokenImport[]; loads: string[] }>();
  const inspect = (importer: string) => {
    const known = parsed.get(importer);
    if (known) return known;
    const source =
      bundle
        .read(importer)
        ?.toString()
        .replace(/^\ufeff/, "") ?? "";
    const result = { broken: [] as BrokenImport[], loads: [] as string[] };
    for (const site of certainImports(source)) {
      const resolution = resolver.resolve(site.specifier, importer, site.kind);
      if (resolution.found === "file") result.loads.push(resolution.path);
      else if (isUnresolved(resolution)) result.broken.push({ ...site, importer, source, resolution });
    }
    parsed.set(importer, result);
    return result;
  };

  const onTheWay = new Set([...suspects].filter((file) => inspect(file).broken.length > 0));
  for (const file of onTheWay) for (const importer of importers.get(file) ?? []) onTheWay.add(importer);
  const loaded = new Set(entries.filter((entry) => onTheWay.has(entry)));
  for (const file of loaded) for (const next of inspect(file).loads) if (onTheWay.has(next)) loaded.add(next);
  return { broken: [...loaded].flatMap((file) => inspect(file).broken), absent, hooked };
}
