import type { Bundle } from "../bundle/bundle.js";
import { exclusionOf } from "../bundle/absence.js";

/** Completes a sentence about a file that the bundle lacks. */
export function absenceOf(bundle: Bundle, path: string): string {
  const reason = exclusionOf(bundle, path);
  if (reason) return `is left out: ${reason}`;
  const otherCase = bundle.otherCase(path);
  return otherCase ? `differs in letter case from ${otherCase}` : "does not exist";
}
