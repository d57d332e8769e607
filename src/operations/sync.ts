import path from "node:path";
import type { Bundle } from "../bundle/bundle.js";
import { readManifestFile } from "../bundle/manifest-file.js";
import { diagnostic, hasErrors, type Finding } from "../diagnostics/diagnostic.js";
import { failure } from "../diagnostics/error.js";
import { MANIFEST_FILE } from "../manifest/document.js";
import { surveyServer } from "../probe/survey.js";
import { applySurvey, changesBetween } from "../probe/synced-manifest.js";
import { collectProject, projectRoot } from "../project/collect.js";
import { projectVersion } from "../project/project-version.js";
import { writeFileAtomically } from "../support/atomic-file.js";
import { fileChanged } from "../support/content.js";
import { displayPath, isFile } from "../support/files.js";
import { encodeText } from "../support/text.js";
import { attempt, hostsOf, judge, type CheckOptions, type Outcome } from "./outcome.js";
import { timeoutMs, withInstallation, type StartOptions } from "./start-server.js";

export interface SyncOptions extends StartOptions, Pick<CheckOptions, "host"> {
  /** The project's folder. It is the current one by default. */
  directory?: string;
  /** Changes nothing, and fails if the manifest is out of date. */
  check?: boolean;
}

export interface SyncResult extends Outcome {
  changes: string[];
}

/** The bundle with its manifest brought up to date; or, if the server cannot be asked, as it was and with the findings. */
export async function syncedBundle(
  bundle: Bundle,
  options: SyncOptions,
): Promise<{ bundle: Bundle; findings: Finding[] }> {
  const timeout = timeoutMs(options);
  // The version comes first, since a server may read it from its own manifest.
  const versioned = bundle.withManifest(
    (manifest) => (manifest.version = projectVersion(bundle)?.version ?? manifest.version),
  );
  const { findings, survey } = await withInstallation(versioned, options, (installation) => {
    options.onProgress?.("Asking the server for its tools");
    return surveyServer(versioned, installation, { timeoutMs: timeout, wantsText: () => true });
  });
  if (!survey || hasErrors(findings)) return { bundle, findings };
  const forWindows = [options.host].flat().includes("windows");
  return {
    bundle: versioned.withManifest((manifest) => applySurvey(manifest, survey, forWindows)),
    findings,
  };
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
    const { bundle, findings } = await syncedBundle(original, options);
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
