import { diagnostic } from "../diagnostics/diagnostic.js";
import { lacksFetched } from "../options/plan.js";
import { projectOrBundle, resolvePlan } from "../options/resolve.js";
import type { SbomOptions } from "../options/types.js";
import { build } from "../pipeline/build.js";
import { refuseUnsound } from "../pipeline/sound.js";
import { inWorkspace } from "../pipeline/workspace.js";
import { cycloneDx, whyIncomplete } from "../publish/sbom.js";
import { writeFileAtomically } from "../support/atomic-file.js";
import { readAt, withOpenFile } from "../support/files.js";
import { sha256Of } from "../support/hash.js";
import { refuseToReplace } from "../support/overwrite.js";
import { maskedManifest } from "./inspect.js";
import { judge, operate } from "./outcome.js";
import type { SbomResult } from "./results.js";

const isSbom = (file: string) =>
  withOpenFile(file, (descriptor) => readAt(descriptor, 0, 1024)).includes('"CycloneDX"');

export function sbom(given?: SbomOptions): Promise<SbomResult> {
  return operate("sbom", given, {}, (options, control) => {
    const { target, targets, output, force = false, ...rest } = options;
    const plan = resolvePlan("inspect", projectOrBundle(target), { ...rest, target: targets });
    if (output !== undefined) refuseToReplace(output, "an SBOM", isSbom, force);
    return inWorkspace(control, async (workspace) => {
      const { bundle, skipped } = await build(plan, workspace);
      await refuseUnsound(bundle, control);
      const { archive } = bundle;
      const reason = lacksFetched(plan.steps)
        ? "what --target or --vendor adds was not fetched; ask about the packed bundle"
        : whyIncomplete(bundle);
      const document = cycloneDx(bundle, maskedManifest(bundle), {
        sha256: archive && sha256Of(archive.descriptor, archive.size),
        isIncomplete: reason !== undefined,
      });
      if (output !== undefined)
        writeFileAtomically(output, `${JSON.stringify(document, null, 2)}\n`, { replacesLink: true });
      const findings = reason === undefined ? [] : [diagnostic("sbom-incomplete", { reason })];
      return { ...judge(findings, bundle, plan.policy, skipped), sbom: document };
    });
  });
}
