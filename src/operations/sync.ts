import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Bundle } from "../bundle/bundle.js";
import { readManifestFile } from "../bundle/manifest-file.js";
import { diagnostic, hasErrors, type Finding } from "../diagnostics/diagnostic.js";
import { failure } from "../diagnostics/error.js";
import { MANIFEST_FILE } from "../manifest/document.js";
import { mask } from "../manifest/secrets.js";
import { BUNDLE_ROOT } from "../manifest/variables.js";
import { surveyServer } from "../probe/survey.js";
import { applySurvey, changesBetween } from "../probe/synced-manifest.js";
import { collectProject, projectRoot } from "../pipeline/collect.js";
import { projectVersion } from "../runtimes/project-version.js";
import { writeFileAtomically } from "../support/atomic-file.js";
import { temporaryFolder } from "../support/cleanup.js";
import { fileChanged } from "../support/content.js";
import { displayPath, isFile } from "../support/files.js";
import { mapTexts } from "../support/json.js";
import { encodeText } from "../support/text.js";
import { attempt, hostsOf, judge, type CheckOptions, type Outcome } from "./outcome.js";
import { timeoutMs, withInstallation, type StartOptions } from "./start-server.js";

export interface SyncOptions extends StartOptions, Pick<CheckOptions, "host"> {
  /** The project's folder. It is the current one by default. */
  directory?: string;
  /** Changes nothing, and fails if the manifest is out of date. */
  check?: boolean;
  /** Installs a Python server's dependencies for this run. */
  vendor?: boolean;
}

export interface SyncResult extends Outcome {
  changes: string[];
}

/** Anything shorter is a dummy such as "test", which may well be part of a tool's name. */
const SHORTEST_SECRET = 8;

/**
 * The bundle with its manifest brought up to date; or, if the server cannot be asked, as it was and with the findings.
 * `runnable` is the form of it to start.
 */
export async function syncedBundle(
  bundle: Bundle,
  options: SyncOptions,
  runnable = bundle,
): Promise<{ bundle: Bundle; findings: Finding[] }> {
  const timeout = timeoutMs(options);
  const version = projectVersion(bundle)?.version ?? bundle.manifest.version;
  // The version comes first, since a server may read it from its own manifest.
  const started = runnable.withManifest((manifest) => (manifest.version = version));
  const { findings, survey } = await withInstallation(started, options, async (installation) => {
    options.onProgress?.("Asking the server for its tools");
    const asked = await surveyServer(started, installation, { timeoutMs: timeout, wantsText: () => true });
    if (!asked.survey) return asked;
    const { root, command, secrets } = installation;
    // The folders of this one run would make the manifest differ each time.
    const stable = mapTexts(asked.survey, (text) =>
      text.replaceAll(root, () => BUNDLE_ROOT).replaceAll(command.cwd, "."),
    );
    const safe = mapTexts(stable, (text) =>
      mask(
        text,
        secrets.filter(({ length }) => length >= SHORTEST_SECRET),
      ),
    );
    return {
      survey: safe,
      findings: [
        ...asked.findings,
        ...(isDeepStrictEqual(safe, stable) ? [] : [diagnostic("secret-in-answer", {})]),
      ],
    };
  });
  if (!survey || hasErrors(findings)) return { bundle, findings };
  const forWindows = [options.host].flat().includes("windows");
  return {
    findings,
    bundle: bundle.withManifest((manifest) =>
      applySurvey(Object.assign(manifest, { version }), survey, forWindows),
    ),
  };
}

async function syncedProject(project: Bundle, options: SyncOptions) {
  if (!options.vendor) return syncedBundle(project, options);
  const scratch = temporaryFolder();
  try {
    return await syncedBundle(
      project,
      options,
      await (await import("../runtimes/python/vendor/vendor.js")).vendor(project, scratch.path),
    );
  } finally {
    scratch.remove();
  }
}

/** Writes the project's version, and its server's tools and prompts, into its manifest. This runs the server. */
export function sync(options: SyncOptions = {}): Promise<SyncResult> {
  return attempt<SyncResult>({ changes: [] }, async () => {
    hostsOf(options);
    const root = projectRoot(options.directory ?? ".");
    const file = path.join(root, MANIFEST_FILE);
    if (!isFile(file))
      throw failure("manifest-missing", { place: displayPath(root) }, { file: displayPath(file) });
    const original = collectProject(root);
    const { bundle, findings } = await syncedProject(original, options);
    const changes = changesBetween(original.manifest, bundle.manifest);
    if (options.check) {
      findings.push(
        ...changes.map(({ field, change }) =>
          diagnostic("out-of-sync", { change }, field in original.manifest ? [field] : []),
        ),
      );
    } else if (changes.length > 0) {
      // The server may take a minute, and the author's editor is still open.
      if (readManifestFile(file).text !== original.document.text) throw fileChanged(file);
      writeFileAtomically(file, encodeText(bundle.document.text, bundle.document.form));
    }
    return { ...judge(findings, original), changes: changes.map(({ change }) => change) };
  });
}
