import { launchTexts } from "../../../manifest/launch.js";
import { dependencyGraph } from "../dependencies/graph.js";
import { packageNameOf } from "../package-json.js";
import { compareText } from "../../../support/words.js";
import { link, type Linked, type LinkOptions } from "./link.js";
import { ownerOf, PROJECT, type Sources } from "./sources.js";

export type KeptWhole = { kind: "needed" } | { kind: "hazard" | "computed-name"; reason: string };

export interface InliningPlan {
  linked: Linked;
  /** Owners whose code runs from disk, each with its reason. They stay whole. */
  external: Map<string, KeptWhole>;
  /** Owners whose code is inlined, but whose files must stay for that code to read. */
  readers: Set<string>;
}

const ANY_SPECIFIER = /(?:require ?\(|from|import ?\(?)\s*["'`]([^"'`\n]{1,300})["'`]/g;

/** Express computes only the names of view engines, which are packages. */
const LOADS_PACKAGES_ONLY = /\/express$/;

const inOrder = <T>(map: Map<string, T>) => [...map].sort(([a], [b]) => compareText(a, b));

/** The packages that the project's workers and child processes may import. */
function packagesOfSideFiles(sources: Sources, { inlined }: Linked): string[] {
  const { bundle } = sources;
  const isSelfStarting = [...inlined].some(
    ([file, { loads, code }]) =>
      ownerOf(file) === PROJECT && loads && /isMainThread|process\.send/.test(code),
  );
  const own = bundle.entries
    .map(({ path }) => path)
    .filter((path) => ownerOf(path) === PROJECT && /\.[cm]?js$/.test(path));
  const files = new Set(own.filter((path) => isSelfStarting || !inlined.has(path)));
  for (const file of files) {
    for (const [, specifier = ""] of (ownerOf(file) === PROJECT &&
      bundle.read(file)?.toString().matchAll(ANY_SPECIFIER)) ||
      []) {
      const resolution = sources.resolver.resolve(
        specifier,
        file,
        sources.isModule(file) ? "import" : "require",
      );
      if (resolution.found === "file") files.add(resolution.path);
    }
  }
  return [...files].map(ownerOf).filter((owner) => owner !== PROJECT);
}

/** An owner's code without its imports: what is left may name files and packages in other ways. */
export function codeBesidesImports({ inlined }: Linked, owner: string): string {
  const own = [...inlined].filter(([file, { loader }]) => loader === "js" && ownerOf(file) === owner);
  return own.map(([, { code }]) => code.replace(ANY_SPECIFIER, "")).join("\n");
}

/** Dependencies that nothing imports, but that their dependent names: a logger's transport, say, or a sibling's data. */
function namedPackages(sources: Sources, linked: Linked, entry: string): string[] {
  const reached = new Set([...linked.inlined.keys()].map(ownerOf));
  const readers = [...linked.inlined]
    .filter(([, { knowsItsPlace }]) => knowsItsPlace)
    .map(([file]) => ownerOf(file));
  const owners = [...new Set([PROJECT, ownerOf(entry), ...readers])].sort();
  const { edges } = dependencyGraph(
    sources.resolver.tree,
    owners.map((folder) => ({ folder, pruned: true })),
  );
  const launch = [...launchTexts(sources.bundle.manifest)].map(({ text }) => `${text}"`).join("\n");
  return owners.flatMap((owner) => {
    const text = codeBesidesImports(linked, owner) + (owner === PROJECT ? launch : "");
    const isNamed = (name: string) =>
      new RegExp(`(["'\`]|node_modules/|\\.\\./)${name.replace(/[^\w@/-]/g, "\\$&")}["'\`/]`).test(text);
    return [...(edges.get(owner) ?? [])]
      .filter(([name, folder]) => !reached.has(folder) && isNamed(name))
      .map(([, folder]) => folder);
  });
}

function ownersAtRisk(
  sources: Sources,
  linked: Linked,
  { entry, format }: Pick<LinkOptions, "entry" | "format">,
  withAddons: Set<string>,
  external: Map<string, KeptWhole>,
) {
  const found = new Map<string, KeptWhole>();
  const mark = (owner: string, reason: string, isComputed = false) =>
    found.has(owner) ||
    external.has(owner) ||
    found.set(owner, { kind: isComputed ? "computed-name" : "hazard", reason });
  for (const [file, { loads, knowsItsPlace, isSloppy }] of inOrder(linked.inlined)) {
    const owner = ownerOf(file);
    const imported = [...(linked.imports.get(file) ?? [])].sort().map(ownerOf);
    // A helper that loads a whole folder for its caller runs that caller's files from disk.
    const helper =
      knowsItsPlace &&
      imported.find(
        (other) =>
          other !== owner &&
          external.get(other)?.kind === "computed-name" &&
          !LOADS_PACKAGES_ONLY.test(other),
      );
    if (owner !== PROJECT && withAddons.has(owner)) mark(owner, "it has a native addon");
    else if (loads && (owner !== PROJECT || loads.where === "module"))
      mark(owner, `${file.replace(`${owner}/`, "")} ${loads.how}`, loads.isComputed);
    else if (isSloppy && format === "esm")
      mark(owner, `${file.replace(`${owner}/`, "")} cannot run in strict mode`);
    else if (helper)
      mark(owner, `${file.replace(`${owner}/`, "")} may have ${packageNameOf(helper)} load its files`);
    else if (loads)
      for (const other of packagesOfSideFiles(sources, linked))
        mark(other, "a worker or child process may import it");
    for (const other of imported)
      if (other !== PROJECT && withAddons.has(other)) mark(other, "it has a native addon");
  }
  for (const { file, message } of linked.errors)
    if (file && ownerOf(file) !== PROJECT) mark(ownerOf(file), `esbuild cannot inline it (${message.text})`);
  for (const { importer } of linked.unresolved)
    if (ownerOf(importer) !== PROJECT) mark(ownerOf(importer), "it imports something that is not installed");
  for (const folder of namedPackages(sources, linked, entry))
    mark(folder, "the server names it without importing it");
  return found;
}

/** Links again and again, each time with more packages left on disk, until all that is inlined is safe to inline. */
export async function planInlining(
  sources: Sources,
  options: Omit<LinkOptions, "external">,
): Promise<InliningPlan> {
  const { bundle, resolver } = sources;
  const withAddons = new Set(
    bundle.entries.filter(({ path }) => path.endsWith(".node")).map(({ path }) => ownerOf(path)),
  );
  const external = new Map<string, KeptWhole>();
  for (;;) {
    // The project's own files are linked even if they stay, since TypeScript cannot run as it is.
    const linked = await link(sources, {
      ...options,
      external: new Set([...external.keys()].filter((owner) => owner !== PROJECT)),
    });
    const atRisk = ownersAtRisk(sources, linked, options, withAddons, external);
    if (atRisk.size === 0) {
      const readers = [...linked.inlined]
        .filter(([, source]) => source.knowsItsPlace || source.loads)
        .map(([file]) => ownerOf(file));
      return { linked, external, readers: new Set(readers) };
    }
    // What runs from disk finds its dependencies there, and no package may exist twice.
    const { edges } = dependencyGraph(
      resolver.tree,
      [...atRisk.keys()].map((folder) => ({ folder, pruned: true })),
    );
    for (const [owner, reason] of atRisk) external.set(owner, reason);
    for (const owner of edges.keys()) if (!external.has(owner)) external.set(owner, { kind: "needed" });
  }
}
