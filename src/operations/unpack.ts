import path from "node:path";
import { extractInto } from "../bundle/extract.js";
import { archiveEntries, refuseUnsafe } from "../bundle/open.js";
import type { Progress } from "../support/progress.js";
import { attempt, type Outcome } from "./outcome.js";
import { withArchive } from "./target.js";

export interface UnpackOptions {
  bundle: string;
  /** The current folder by default. */
  directory?: string;
  /** Replaces files that differ. */
  force?: boolean;
  onProgress?: Progress;
}

export interface UnpackResult extends Outcome {
  directory?: string;
  files?: number;
}

/** Extracts a bundle, checking every byte. If anything is wrong, nothing is written. */
export function unpack({
  bundle,
  directory = ".",
  force = false,
  onProgress,
}: UnpackOptions): Promise<UnpackResult> {
  return attempt<UnpackResult>({}, () =>
    withArchive(bundle, async (archive) => {
      refuseUnsafe(archive);
      const entries = archiveEntries(archive);
      await extractInto(entries, directory, force, onProgress);
      return { ok: true, diagnostics: [], directory: path.resolve(directory), files: entries.length };
    }),
  );
}
