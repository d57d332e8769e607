import path from "node:path";
import {
  announcementFaults,
  announceUrl,
  AUDIENCE,
  sendAnnouncement,
  type Announcement,
} from "../publish/mpak.js";
import { bundlePlatform } from "../publish/platform.js";
import { eventRelease, identityToken, workflowTag } from "../publish/workflow.js";
import { sha256Of } from "../support/hash.js";
import type { Progress } from "../support/progress.js";
import { maskedManifest } from "./inspect.js";
import { attempt, judge, type Outcome } from "./outcome.js";
import { withArchive } from "./target.js";
import { validBundle } from "./validate.js";

export interface AnnounceOptions {
  bundle: string;
  /** The registry's address, or its announce endpoint. */
  registry?: string;
  /** The release's tag. The default is the workflow's, or else `v<version>`. */
  tag?: string;
  /** By default, what the bundle says of itself. */
  os?: string;
  arch?: string;
  /** For a bundle that says nothing. It is "any" by default. */
  assumed?: { os: string; arch: string };
  /** Builds the request, and sends nothing. */
  dryRun?: boolean;
  /** The first pause before a retry, in milliseconds. Later ones are multiples of it. */
  retryPause?: number;
  /** Gets the OIDC token, so that a CI runner can be told to mask it. */
  onToken?: (token: string) => void;
  onProgress?: Progress;
}

export interface AnnounceResult extends Outcome {
  announced: boolean;
  request?: { url: string; body: Announcement };
  /** The registry's answer. */
  response?: unknown;
}

/** Tells the mpak registry of a bundle that is an asset of a published GitHub release. */
export function announce(options: AnnounceOptions): Promise<AnnounceResult> {
  return attempt<AnnounceResult>({ announced: false }, () => {
    const url = announceUrl(options.registry);
    return withArchive(options.bundle, async (archive) => {
      const bundle = await validBundle(archive);
      const { name, version } = bundle.manifest;
      const filename = path.basename(options.bundle);
      const own = bundlePlatform(bundle, filename);
      const [os = "any", arch = "any"] = (["os", "arch"] as const).map(
        (key) => options[key] ?? own[key] ?? options.assumed?.[key],
      );
      const body: Announcement = {
        name,
        version,
        manifest: bundle.document.value,
        release_tag: options.tag ?? workflowTag() ?? `v${version}`,
        prerelease: Boolean(eventRelease()?.prerelease ?? /^[\d.]+-/.test(version)),
        artifact: {
          filename,
          os,
          arch,
          sha256: sha256Of(archive.descriptor, archive.size),
          size: archive.size,
        },
      };
      const outcome = judge([...announcementFaults(body)], bundle);
      if (!outcome.ok) return { ...outcome, announced: false };
      const request = { url, body: { ...body, manifest: maskedManifest(bundle) } };
      if (options.dryRun) return { ...outcome, announced: false, request };

      options.onProgress?.("Announcing");
      const token = await identityToken(AUDIENCE, options.retryPause);
      options.onToken?.(token);
      return {
        ...outcome,
        announced: true,
        request,
        response: await sendAnnouncement(url, body, token, options.retryPause),
      };
    });
  });
}
