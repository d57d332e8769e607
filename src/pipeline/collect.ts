import fs from "node:fs";
import path from "node:path";
import { Bundle, type Entry } from "../bundle/bundle.js";
import { readManifestFile } from "../bundle/manifest-file.js";
import type { Cause } from "../bundle/omission.js";
import { diagnostic, type Finding } from "../diagnostics/diagnostic.js";
import { failure } from "../diagnostics/error.js";
import { onFile } from "../diagnostics/system-error.js";
import { editManifest, MANIFEST_FILE, newManifest, type ManifestDocument } from "../manifest/document.js";
import { setEntryPoint } from "../manifest/entry-point.js";
import { allLaunchFiles } from "../manifest/launch-files.js";
import { IGNORE_FILE, IgnoreRules } from "../project/ignore-rules.js";
import { Walker } from "../project/walker.js";
import { CONVENTIONS } from "../runtimes/index.js";
import { addDependencies } from "../runtimes/node/dependencies/add-dependencies.js";
import { deriveManifest } from "../runtimes/node/derive-manifest.js";
import { pythonPackages } from "../runtimes/python/packages.js";
import { FileContent } from "../support/content.js";
import { displayPath, isFile, isFolder, isInside, statOf, toPosix } from "../support/files.js";
import type { Compressor } from "../zip/compressor.js";
import { enforceSizeLimits } from "../zip/reader.js";

export interface ProjectOptions {
  /** A file to ship as manifest.json. Its paths stay relative to the project. */
  manifest?: string;
  /** Replaces the entry point in the packed manifest. */
  entry?: string;
  /** Replaces the icon in the packed manifest. */
  icon?: string;
  includeDev?: boolean;
}

export function projectRoot(directory: string): string {
  const shown = displayPath(directory);
  const root = onFile("read", shown, () => fs.realpathSync.native(directory));
  if (isFolder(root)) return root;
  throw failure(
    "read-failed",
    { file: shown, cause: "it is not a folder" },
    { file: shown, hint: "name the project's folder" },
  );
}

/** A file named on the command line may be meant from the project or from the current folder. */
function locateGiven(given: string, folders: string[]): string {
  const candidates = folders.map((folder) => path.resolve(folder, given));
  const found = candidates.find(isFile);
  return found
    ? path.join(fs.realpathSync.native(path.dirname(found)), path.basename(found))
    : (candidates[0] ?? given);
}

export function manifestPath(root: string, given: string | undefined): string {
  return given === undefined ? path.join(root, MANIFEST_FILE) : locateGiven(given, [".", root]);
}

function loadManifest(root: string, options: ProjectOptions, findings: Finding[]): ManifestDocument {
  const file = manifestPath(root, options.manifest);
  const entry = options.entry && toPosix(path.relative(root, locateGiven(options.entry, [root, "."])));
  if (options.manifest !== undefined || statOf(file)) {
    const document = readManifestFile(file);
    return entry ? editManifest(document, (manifest) => setEntryPoint(manifest, entry)) : document;
  }
  const derived = deriveManifest(root, entry);
  if (!derived) {
    const place = displayPath(root) === "." ? "this folder" : displayPath(root);
    throw failure("manifest-missing", { place }, { file: displayPath(file) });
  }
  const at = { file: displayPath(path.join(root, "package.json")) };
  findings.push(diagnostic("manifest-derived", { entry: derived.server.entry_point }, at));
  return newManifest(derived, `${displayPath(file)} (derived)`);
}

/** An icon from outside the project is taken in, under a name that is free. */
function withIcon(bundle: Bundle, root: string, given: string): Bundle {
  const file = locateGiven(given, [root, "."]);
  const isOutside = !isInside(root, file) && isFile(file);
  const freeName = bundle.has("icon.png") ? "mcpb-icon.png" : "icon.png";
  const icon = isOutside ? freeName : toPosix(path.relative(root, file));
  const added = isOutside ? [{ path: icon, executable: false, content: new FileContent(file) }] : [];
  return bundle
    .with({ entries: [...bundle.entries, ...added] })
    .withManifest((manifest) => (manifest.icon = icon));
}

function ignoreFileFindings(root: string, { slips }: IgnoreRules): Finding[] {
  const place = (name: string) => displayPath(path.join(root, name));
  const unread = isFile(path.join(root, IGNORE_FILE))
    ? []
    : [".npmignore", ".dxtignore"].filter((name) => isFile(path.join(root, name)));
  return [
    ...unread.map((name) => diagnostic("npmignore-not-read", { file: name }, { file: place(name) })),
    ...slips.map(({ line, ...slip }) =>
      diagnostic("ignore-rule-ineffective", slip, { file: place(IGNORE_FILE), line }),
    ),
  ];
}

export interface CollectHooks {
  /** Files and folders that must not ship, each with the reason. */
  reserved?: Record<string, Cause>;
  compressor?: Compressor;
}

/** Everything that would ship from a folder. */
export function collectProject(
  directory: string,
  options: ProjectOptions = {},
  { reserved, compressor }: CollectHooks = {},
): Bundle {
  const root = projectRoot(directory);
  const findings: Finding[] = [];
  const document = loadManifest(root, options, findings);
  const barred = Object.entries<Cause>({
    ...reserved,
    [manifestPath(root, options.manifest)]: { kind: "manifest" },
  })
    .filter(([file]) => statOf(file))
    .map(([file, reason]) => [fs.realpathSync.native(file), reason] as const);

  const rules = IgnoreRules.of(root);
  const walker = new Walker({ rules, conventions: CONVENTIONS, reserved: new Map(barred), compressor });
  walker.walkProject(root);
  const launched = allLaunchFiles(document.manifest);
  const nodeScripts = launched.filter(
    ({ runner }) => runner === "node" || document.manifest.server.type === "node",
  );
  const packages = addDependencies(
    walker,
    root,
    nodeScripts.map((file) => file.path),
    options.includeDev ?? false,
  );
  findings.push(...ignoreFileFindings(root, rules));

  // A command gets its execute bit even where the file system, as on Windows, keeps none.
  const commands = new Set(launched.filter(({ role }) => role === "command").map((file) => file.path));
  const entries = walker.entries.map((entry): Entry =>
    commands.has(entry.path) ? { ...entry, executable: true } : entry,
  );
  const files = new Bundle({
    document,
    entries,
    origin: { kind: "project", root },
    leftOut: walker.leftOut,
    emptyFolders: walker.emptyFolders,
    findings: [...findings, ...walker.findings],
  });
  enforceSizeLimits(files.entries.length, files.unpackedSize, displayPath(root));
  const bundle = files.with({ packages: [...packages, ...pythonPackages(files)] });
  return options.icon === undefined ? bundle : withIcon(bundle, root, options.icon);
}
