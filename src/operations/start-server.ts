import type { Bundle } from "../bundle/bundle.js";
import { refuseUnsafe } from "../bundle/open.js";
import { subjectOf } from "../bundle/rule.js";
import { signature } from "../check/rules/signature.js";
import { diagnostic, hasErrors, type Finding } from "../diagnostics/diagnostic.js";
import { claimedPlatforms } from "../manifest/launch.js";
import { schemaFindings } from "../manifest/schema-check.js";
import { install, type Installation } from "../probe/installation.js";
import { missingSettings, parseSettings } from "../probe/settings.js";
import type { Progress } from "../support/progress.js";
import { listOf } from "../support/words.js";
import { usageError } from "./outcome.js";

export interface StartOptions {
  /** Settings, each as `KEY=VALUE`. Repeat a key for a list. */
  set?: string[];
  /** Seconds to wait for each answer. The default is 60, as in Claude Desktop. */
  timeout?: number;
  onProgress?: Progress;
}

export function timeoutMs({ timeout = 60 }: StartOptions): number {
  if (timeout > 0 && timeout <= 86_400) return timeout * 1000;
  throw usageError(
    "--timeout takes a number of seconds, above 0 and up to 86400",
    "write it as in --timeout 30",
  );
}

/** Installs a bundle as a host would, for as long as the work takes. If no host would start it, the findings say why. */
export async function withInstallation<Result extends { findings: Finding[] }>(
  bundle: Bundle,
  options: StartOptions,
  work: (installation: Installation) => Promise<Result>,
): Promise<Partial<Result> & { findings: Finding[] }> {
  const { manifest, document, archive } = bundle;
  const refused = (findings: Finding[]) => ({ ...({} as Partial<Result>), findings });
  if (archive) refuseUnsafe(archive);
  const faults = [
    ...document.syntax,
    ...schemaFindings(document.value),
    ...signature(subjectOf(bundle, archive)),
    ...bundle.findings.filter(({ severity }) => severity === "error"),
  ];
  if (hasErrors(faults)) return refused(faults);

  const claimed = claimedPlatforms(manifest);
  if (!claimed.some((platform) => platform === process.platform)) {
    return refused([
      diagnostic("wrong-platform", { platform: process.platform, claimed: listOf(claimed) }, [
        "compatibility",
        "platforms",
      ]),
    ]);
  }
  const given = parseSettings(manifest, options.set ?? []);
  const missing = missingSettings(manifest, given);
  if (missing.length > 0) return refused(missing);

  const installation = await install(bundle, given, options.onProgress);
  try {
    const result = await work(installation);
    return {
      ...result,
      findings: result.findings.map((finding) => ({
        ...finding,
        message: installation.mask(finding.message),
      })),
    };
  } finally {
    installation.remove();
  }
}
