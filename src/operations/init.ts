import fs from "node:fs";
import path from "node:path";
import { textEntry, type Entry } from "../bundle/bundle.js";
import { extractInto } from "../bundle/extract.js";
import { checkBundle } from "../check/check.js";
import type { Finding } from "../diagnostics/diagnostic.js";
import { failure } from "../diagnostics/error.js";
import { diagnosticsOf } from "../diagnostics/system-error.js";
import { MANIFEST_FILE, newManifest } from "../manifest/document.js";
import { isManifestVersion, MANIFEST_VERSIONS } from "../manifest/schema.js";
import type { Manifest } from "../manifest/types.js";
import { laterFeatures } from "../manifest/versions.js";
import { collectProject } from "../pipeline/collect.js";
import { IGNORE_FILE } from "../project/ignore-rules.js";
import { slug } from "../project/metadata.js";
import { askAuthor, describeProject } from "../scaffold/describe-project.js";
import { detectProject } from "../scaffold/detect.js";
import { ignoreFileFor } from "../scaffold/ignore-file.js";
import { Interview, type Ask } from "../scaffold/questions.js";
import { isTemplate, TEMPLATES, type TemplateName } from "../scaffold/template-names.js";
import { templateEntries } from "../scaffold/templates.js";
import { displayPath, isFolder, statOf } from "../support/files.js";
import { listOf, quote } from "../support/words.js";
import { attempt, judge, usageError, type Outcome } from "./outcome.js";

export interface InitOptions {
  /** The current folder by default. */
  directory?: string;
  /** Writes a whole new project. */
  template?: TemplateName;
  manifestVersion?: string;
  /** Replaces files that exist. */
  force?: boolean;
  /** Called for what cannot be found. Without it, a stand-in is written and reported. */
  ask?: Ask;
}

export interface InitResult extends Outcome {
  directory?: string;
  /** The files that were written. */
  files: string[];
  manifest?: Manifest;
  /** The commands to run next. */
  next: string[];
}

/** A template's project is not installed or built yet, and its next steps say so. */
const NOT_YET = /^(dependency-not-installed|import-missing|launch-file-missing|entry-point-missing)$/;

function setVersion(manifest: Manifest, wanted: string | undefined): void {
  if (!isManifestVersion(wanted)) return;
  const later = laterFeatures({ ...manifest }).find(({ needed }) => needed > wanted);
  if (later)
    throw usageError(`${later.what} needs manifest version ${later.needed}`, "leave out --manifest-version");
  manifest.manifest_version = wanted;
}

async function chooseTemplate(
  root: string,
  { template, ask }: InitOptions,
): Promise<TemplateName | undefined> {
  const isEmpty = !isFolder(root) || fs.readdirSync(root).every((name) => name.startsWith("."));
  if (template !== undefined || !ask || !isEmpty) return template;
  const choices = Object.entries(TEMPLATES).map(([value, { about }]) => ({ value, about }));
  const answer = await ask({ message: "There is no project here. Start from which template?", choices });
  return isTemplate(answer) ? answer : undefined;
}

async function entriesFor(
  root: string,
  template: TemplateName | undefined,
  interview: Interview,
  options: InitOptions,
): Promise<Entry[]> {
  if (template) {
    const author = await askAuthor(isFolder(root) ? root : ".", interview);
    return templateEntries(template, slug(path.basename(root).replace(/[@.]/g, "-")), (manifest) => {
      manifest.author = author;
      setVersion(manifest, options.manifestVersion);
    });
  }
  const manifest = await describeProject(root, detectProject(root), interview);
  setVersion(manifest, options.manifestVersion);
  const keepsIgnoreFile = !options.force && statOf(path.join(root, IGNORE_FILE));
  return [
    textEntry(MANIFEST_FILE, newManifest(manifest, MANIFEST_FILE).text),
    ...(keepsIgnoreFile ? [] : [textEntry(IGNORE_FILE, ignoreFileFor(root, manifest.server))]),
  ];
}

/** What `validate --strict` would still say. The files are written, so none of it fails `init`. */
function leftToDo(root: string, guesses: Finding[], isNew: boolean): Outcome & { manifest?: Manifest } {
  const asWarning = (finding: Finding): Finding =>
    finding.severity === "error" ? { ...finding, severity: "warning" } : finding;
  try {
    const bundle = collectProject(root);
    const all = checkBundle(bundle).filter(({ code }) => !(isNew && NOT_YET.test(code)));
    // One `npm install` mends them all.
    const uninstalled = all.find(({ code }) => code === "dependency-not-installed");
    const findings = all.filter(
      (finding) =>
        !uninstalled ||
        finding === uninstalled ||
        !/^(dependency-not-installed|import-missing)$/.test(finding.code),
    );
    return { ...judge([...guesses, ...findings.map(asWarning)], bundle), manifest: bundle.manifest };
  } catch (error) {
    return judge(diagnosticsOf(error).map(asWarning));
  }
}

/** Writes a manifest for an existing project, or a whole new project from a template. */
export function init(options: InitOptions = {}): Promise<InitResult> {
  return attempt<InitResult>({ files: [], next: [] }, async () => {
    const { manifestVersion, force = false } = options;
    if (manifestVersion !== undefined && !isManifestVersion(manifestVersion)) {
      throw usageError(
        `there is no manifest version ${quote(manifestVersion)}`,
        `choose ${listOf(MANIFEST_VERSIONS, "or")}`,
      );
    }
    if (options.template !== undefined && !isTemplate(options.template)) {
      throw usageError(
        `there is no template ${quote(options.template)}`,
        `choose ${listOf(Object.keys(TEMPLATES), "or")}`,
      );
    }
    const root = path.resolve(options.directory ?? ".");
    const file = displayPath(path.join(root, MANIFEST_FILE));
    if (!force && statOf(file))
      throw failure(
        "would-overwrite",
        { file },
        { file, hint: "pass --force to replace it, or mend it with `mcpb validate --fix`" },
      );

    const template = await chooseTemplate(root, options);
    const interview = new Interview(options.ask);
    const entries = await entriesFor(root, template, interview, options);
    await extractInto(entries, root, force);
    const outcome = leftToDo(root, interview.findings, template !== undefined);
    const next = template
      ? TEMPLATES[template].steps
      : [`mcpb pack --test${outcome.manifest?.server.type === "python" ? " --vendor" : ""}`];
    return { ...outcome, directory: root, files: entries.map((entry) => entry.path), next };
  });
}
