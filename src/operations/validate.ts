import path from "node:path";
import type { Bundle } from "../bundle/bundle.js";
import { readManifestFile } from "../bundle/manifest-file.js";
import { bundleFromArchive } from "../bundle/open.js";
import { checkBundle } from "../check/check.js";
import { damagedEntries } from "../check/integrity.js";
import { packedSizeFindings } from "../check/size.js";
import { McpbError } from "../diagnostics/error.js";
import { MANIFEST_FILE } from "../manifest/document.js";
import { fixManifestText } from "../manifest/fixes/index.js";
import { collectProject } from "../pipeline/collect.js";
import { writeFileAtomically } from "../support/atomic-file.js";
import { displayPath, isFile, isFolder, readAt, withOpenFile } from "../support/files.js";
import { encodeText } from "../support/text.js";
import type { Archive } from "../zip/reader.js";
import { attempt, hostsOf, judge, usageError, type CheckOptions, type Outcome } from "./outcome.js";
import { withArchive } from "./target.js";
import { validateManifestFile } from "./validate-manifest.js";
import { checkAndCompress } from "./write-bundle.js";

export interface ValidateOptions extends CheckOptions {
  /** Projects, bundles or manifest files. The default is the current folder. */
  paths?: string[];
  /** Applies the safe fixes to each manifest first. */
  fix?: boolean;
}

export interface ValidateResult extends Outcome {
  checked: { path: string; kind: "project" | "bundle" | "manifest"; ok: boolean }[];
  fixes: { file: string; change: string }[];
}

function kindOf(target: string): ValidateResult["checked"][number]["kind"] {
  if (isFolder(target)) return "project";
  if (/\.(mcpb|dxt|zip)$/i.test(target)) return "bundle";
  const start =
    isFile(target) && !target.endsWith(".json")
      ? withOpenFile(target, (descriptor) => readAt(descriptor, 0, 2))
      : "";
  return start.toString() === "PK" ? "bundle" : "manifest";
}

function fixFile(file: string): ValidateResult["fixes"] {
  const document = readManifestFile(file);
  const { text, changes } = fixManifestText(document.text);
  if (changes.length > 0) writeFileAtomically(file, encodeText(text, document.form));
  return changes.map((change) => ({ file: document.file, change }));
}

async function validateArchive(archive: Archive, bundle: Bundle, options: CheckOptions): Promise<Outcome> {
  const hosts = hostsOf(options);
  const findings = [...(await damagedEntries(archive)), ...packedSizeFindings(bundle, archive.size, hosts)];
  return judge([...findings, ...checkBundle(bundle, hosts, archive)], bundle, options);
}

/** Nothing is published that `validate` would refuse. */
export async function validBundle(archive: Archive): Promise<Bundle> {
  const bundle = bundleFromArchive(archive);
  const { ok, diagnostics } = await validateArchive(archive, bundle, {});
  if (!ok) throw new McpbError(diagnostics.filter(({ severity }) => severity === "error"));
  return bundle;
}

async function validateProject(folder: string, options: CheckOptions): Promise<Outcome> {
  const bundle = collectProject(folder);
  return judge((await checkAndCompress(bundle, undefined, options)).findings, bundle, options);
}

/** Checks projects as `pack` would, bundles byte by byte, and manifest files without their files. */
export function validate(options: ValidateOptions = {}): Promise<ValidateResult> {
  return attempt<ValidateResult>({ checked: [], fixes: [] }, async () => {
    hostsOf(options);
    const targets = (options.paths?.length ? options.paths : ["."]).map((target) => ({
      target,
      kind: kindOf(target),
    }));
    if (options.fix && targets.some(({ kind }) => kind === "bundle")) {
      throw usageError(
        "--fix does not change a packed bundle",
        "fix the project's manifest, and pack it again",
      );
    }
    const result: ValidateResult = { ok: true, diagnostics: [], checked: [], fixes: [] };
    for (const { target, kind } of targets) {
      const { ok, diagnostics } = await attempt<Outcome>({}, () => {
        const manifest = kind === "project" ? path.join(target, MANIFEST_FILE) : target;
        if (options.fix && isFile(manifest)) result.fixes.push(...fixFile(manifest));
        if (kind === "manifest") return validateManifestFile(target, options);
        return kind === "project"
          ? validateProject(target, options)
          : withArchive(target, (archive) => validateArchive(archive, bundleFromArchive(archive), options));
      });
      result.ok &&= ok;
      result.diagnostics.push(...diagnostics);
      result.checked.push({ path: displayPath(target), kind, ok });
    }
    return result;
  });
}
