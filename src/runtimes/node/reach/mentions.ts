import { posix } from "node:path";
import { Bundle } from "../../../bundle/bundle.js";
import { isAtOrUnder } from "../../../project/selection.js";
import { splitSpecifier } from "../package-json.js";
import type { Facts } from "./facts.js";
import { isScript, ownerOf, PROJECT } from "./owners.js";
import { Reach, type Why } from "./reach.js";

/** A file with more different texts than this is a compiler's output. */
const MOST_TEXTS_OF_HANDWRITTEN = 1000;
/** A glob or a template, such as locales/{{lng}}.js, stands for all of its folder. */
const FROM_PLACEHOLDER = /\/[^/]*(?:[*{]|%[sd]).*/;
const IN_MODULES = /(?:^|\/)node_modules\/((?:@[^/]+\/)?[^/@][^/]*)/;

/** Keeps the file or folder at a path. It is false if there is none. */
export function keepPath(reach: Reach, path: string, why: Why): boolean {
  const { bundle, owners, resolver } = reach;
  const clean = posix.normalize(path).replace(/(.)\/$/, "$1");
  const files = [bundle.has(clean) ? clean : [], resolver.requirable(clean) ?? []].flat();
  for (const file of files) reach.keep(file, why, isScript(file) || isNodeScript(bundle, file));
  if (!bundle.folders.has(clean)) return files.length > 0;
  const owner = ownerOf(`${clean}/_`);
  if (owner === clean) reach.keepWhole(owner, why);
  else for (const file of owners.filesOf(owner)) if (isAtOrUnder(file, clean)) reach.keep(file, why);
  return true;
}

const isNodeScript = (bundle: Bundle, file: string) =>
  !posix.extname(file) && /^#!.*\bnode\b/.test(bundle.get(file)?.content.head(80).toString() ?? "");

/** Keeps what a file finds from its own place. */
export function followPlace(reach: Reach, file: string, { place, startsCode }: Facts): void {
  const owner = ownerOf(file);
  const open = (offset: number) => {
    const why = {
      file,
      offset,
      what: startsCode
        ? "builds paths from its own place, and may run them in a worker or a process"
        : "reads its own files",
    };
    if (startsCode || (owner !== PROJECT && !reach.entries.some((entry) => ownerOf(entry) === owner)))
      reach.keepWhole(owner, why);
    else reach.keepUnimported(owner, why);
  };
  for (const { relative, start: offset } of place?.paths ?? []) {
    const path = posix.join(posix.dirname(file), relative.replace(FROM_PLACEHOLDER, "")).replace(/\/$/, "");
    // From a folder that holds the code itself, any path may be built.
    if (path === "." || path.startsWith("..") || (isAtOrUnder(file, path) && path !== file)) open(offset);
    else
      keepPath(reach, path, {
        file,
        offset,
        what: startsCode ? "starts a worker or a process" : `reads ${relative.slice(2)}`,
      });
  }
  if (place?.openAt !== undefined) open(place.openAt);
}

/** Keeps a package that is named outside any import, as a logger's transport or a plugin is. */
export function keepNamed(reach: Reach, text: string, from: string, why: Why, isByPath = false): void {
  const owner = ownerOf(from);
  const { name, subpath } = splitSpecifier(text);
  const isServers = owner === PROJECT || reach.entries.some((entry) => ownerOf(entry) === owner);
  const folder =
    reach.owners.dependenciesOf(owner).get(name) ??
    (isServers && (isByPath || subpath !== ".")
      ? reach.resolver.tree.find(name, posix.dirname(from))
      : undefined);
  if (folder === undefined || folder === owner) return;
  const targets = subpath === "." ? [] : reach.targetsOf(text, from);
  for (const target of targets) reach.load(target, why);
  if (targets.length === 0 && (isByPath || !reach.imports(owner, folder))) reach.keepWhole(folder, why);
}

/** Keeps the files and packages that a file's texts name. */
export function followTexts(
  reach: Reach,
  file: string,
  texts: ReadonlyMap<string, number>,
  { place }: Facts,
): void {
  const owner = ownerOf(file);
  const buildsPaths = texts.has("node_modules") || texts.has("node_modules/");
  for (const [text, offset] of texts) {
    const why = { file, offset, what: `names ${text} without importing it` };
    const inModules = text.includes("node_modules/") ? IN_MODULES.exec(text)?.[1] : undefined;
    if (inModules !== undefined) {
      // A compiler labels each module that it has inlined with such a path, and never opens it.
      const isLabel = isScript(text) && place?.openAt === undefined && !text.startsWith(".");
      const inner = text.slice(text.indexOf("node_modules/") + "node_modules/".length);
      const folder = reach.resolver.tree.find(inModules, posix.dirname(file));
      if (
        folder &&
        !isLabel &&
        !(isScript(text) && texts.size > MOST_TEXTS_OF_HANDWRITTEN) &&
        !keepPath(reach, folder + inner.slice(inModules.length), why)
      )
        reach.keepWhole(folder, why);
    } else if (/^\.\.?\/.*\w/.test(text)) {
      const path = posix.join(posix.dirname(file), text);
      const isAnchored = place?.paths.some(({ start, end }) => start <= offset && offset < end);
      // Whoever is handed such a name looks for it beside the calling file, as pino does.
      if (keepPath(reach, path, why) && !isAnchored && isScript(reach.resolver.requirable(path) ?? ""))
        reach.load(file, why);
    } else keepNamed(reach, text, file, why, buildsPaths && (owner === PROJECT || place !== undefined));
    if (
      isScript(text) &&
      (place !== undefined || owner === PROJECT) &&
      inModules === undefined &&
      !text.startsWith(".")
    )
      for (const named of reach.owners.filesNamed(owner, posix.basename(text)))
        if (named !== file && !reach.entries.includes(named)) reach.keep(named, why);
  }
}
