import type { Bundle } from "../bundle/bundle.js";
import { claimedPlatforms, launchFor } from "../manifest/launch.js";
import { declaredFileAccess } from "../manifest/meta.js";
import { schemaFindings } from "../manifest/schema-check.js";
import { mask } from "../manifest/secrets.js";
import type { Manifest, Platform } from "../manifest/types.js";
import { manifestSecrets } from "../manifest/written-secrets.js";
import { packageFolderOf, packageNameOf } from "../runtimes/node/package-json.js";
import { verifySignature, type SignatureReport } from "../signature/verify.js";
import { sha256Of } from "../support/hash.js";
import { mapTexts } from "../support/json.js";
import { compareText } from "../support/words.js";
import { unsafeEntries } from "../zip/names.js";
import { attempt, judge, type Outcome } from "./outcome.js";
import { withBundle } from "./target.js";

export interface InspectOptions {
  /** A bundle, or a project's folder. */
  target: string;
  /** Lists every file too. */
  files?: boolean;
}

export interface Weight {
  /** A package, or a file or folder at the top of the bundle. */
  name: string;
  size: number;
  files: number;
}

export interface InspectResult extends Outcome {
  /** With any secret that is written into it masked. */
  manifest?: Manifest;
  launch?: { platform: Platform; command: string; args: string[]; env: Record<string, string> }[];
  /** As the author declares it. No host enforces it. */
  filesystemAccess?: unknown;
  signature?: SignatureReport;
  /** Of the archive. */
  sha256?: string;
  size?: number;
  unpackedSize?: number;
  fileCount?: number;
  /** The heaviest first. */
  weights?: Weight[];
  files?: { path: string; size: number; executable: boolean }[];
}

function weigh(bundle: Bundle): Weight[] {
  const weights = new Map<string, Weight>();
  for (const { path, content } of bundle.entries) {
    const folder = packageFolderOf(path);
    const name = folder ? packageNameOf(folder) : path.replace(/\/.*/s, "/");
    const { size = 0, files = 0 } = weights.get(name) ?? {};
    weights.set(name, { name, size: size + content.size, files: files + 1 });
  }
  return [...weights.values()].sort((a, b) => b.size - a.size || compareText(a.name, b.name));
}

export function maskedManifest({ document }: Bundle): Manifest {
  const secrets = manifestSecrets(document);
  return mapTexts(document.manifest, (text) => mask(text, secrets));
}

/** Says what a bundle is, runs, asks for and weighs. It judges nothing: that is for `validate`. */
export function inspect({ target, files }: InspectOptions): Promise<InspectResult> {
  return attempt<InspectResult>({}, () =>
    withBundle(target, (bundle) => {
      const manifest = maskedManifest(bundle);
      const { archive } = bundle;
      const faults = [
        ...bundle.document.syntax,
        ...schemaFindings(bundle.document.value),
        ...(archive ? unsafeEntries(archive) : []),
      ];
      return {
        ...judge(
          faults.map((fault) => ({ ...fault, severity: "warning" })),
          bundle,
        ),
        manifest,
        launch: claimedPlatforms(manifest).map((platform) => {
          const { command, args, env } = launchFor(manifest, platform);
          return { platform, command: command.text, args: args.map(({ text }) => text), env };
        }),
        filesystemAccess: declaredFileAccess(manifest),
        signature: (archive && verifySignature(archive.descriptor, archive.size)) ?? { status: "unsigned" },
        sha256: archive && sha256Of(archive.descriptor, archive.size),
        size: archive?.size,
        unpackedSize: bundle.unpackedSize,
        fileCount: bundle.entries.length,
        weights: weigh(bundle),
        files: files
          ? bundle.entries.map(({ path, content, executable }) => ({ path, size: content.size, executable }))
          : undefined,
      };
    }),
  );
}
