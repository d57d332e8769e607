import path from "node:path";
import type { AnnounceOptions } from "../options/types.js";
import type { Announcement } from "../publish/announcement.js";
import { announcementFaults, announceUrl, AUDIENCE, sendAnnouncement } from "../publish/mpak.js";
import { eventRelease, identityToken, workflowTag } from "../publish/workflow.js";
import { maskedManifest } from "./inspect.js";
import { judge, operate } from "./outcome.js";
import type { AnnounceResult } from "./results.js";
import { readValidBundle } from "./validate.js";

export function announce(given: AnnounceOptions): Promise<AnnounceResult> {
  return operate("announce", given, { announced: false }, async (options, control) => {
    const url = announceUrl(options.registry);
    const { bundle, sha256, size, platform } = await readValidBundle(options.bundle, control);
    const { name, version } = bundle.manifest;
    const [os = "any", arch = "any"] = (["os", "arch"] as const).map(
      (key) => options[key] ?? platform[key] ?? options.assumed?.[key],
    );
    const body: Announcement = {
      name,
      version,
      manifest: bundle.document.value,
      release_tag: options.tag ?? workflowTag() ?? `v${version}`,
      prerelease: Boolean(eventRelease()?.prerelease ?? /^[\d.]+-/.test(version)),
      artifact: { filename: path.basename(options.bundle), os, arch, sha256, size },
    };
    const outcome = judge([...announcementFaults(body)], bundle);
    if (!outcome.ok) return { ...outcome, announced: false };
    const request = { url, body: { ...body, manifest: maskedManifest(bundle) } };
    if (options.dryRun) return { ...outcome, announced: false, request };

    control.report("Announcing");
    const retrying = { pauseMs: options.retryPause, signal: control.signal };
    const token = await identityToken(AUDIENCE, retrying);
    options.onToken?.(token);
    return {
      ...outcome,
      announced: true,
      request,
      response: await sendAnnouncement(url, body, token, retrying),
    };
  });
}
