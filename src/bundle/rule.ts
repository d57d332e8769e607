import type { Finding } from "../diagnostics/diagnostic.js";
import type { Manifest } from "../manifest/types.js";
import type { Archive } from "../zip/reader.js";
import type { Bundle } from "./bundle.js";

export interface Subject {
  bundle: Bundle;
  manifest: Manifest;
  /** False for a manifest file that is checked alone. */
  hasFiles: boolean;

  /** The archive, where it is the thing being checked and not just where the files come from. */
  archive?: Archive;
}

export type Rule = (subject: Subject) => Iterable<Finding>;

export function subjectOf(bundle: Bundle, archive?: Archive): Subject {
  return { bundle, manifest: bundle.manifest, hasFiles: bundle.origin.kind !== "manifest", archive };
}
