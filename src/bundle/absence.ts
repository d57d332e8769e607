import type { Bundle } from "./bundle.js";
import { reasonFor, type Cause } from "./cause.js";

export interface Absence {
  reason: string;
  hint: string;
}

export function wayBack(cause: Cause): string {
  if (cause.kind === "not-included") return "add it to `include`";
  if (cause.kind === "unreached" || cause.kind === "inlined") return "name it with --keep";
  if (cause.kind === "renamed") return "use its path in the bundle, or change `rename`";
  return "change the rule, or bring it back with a `!` line in .mcpbignore";
}

/** Why a file that does exist in the project is left out. */
export function exclusionOf(bundle: Bundle, file: string): Cause | undefined {
  if (file.includes("node_modules/.bin/")) return { kind: "package-links" };
  const omission = bundle.omissionOf(file);
  return omission && (omission.path === file || (omission.holds?.has(file) ?? true))
    ? omission.cause
    : undefined;
}

/** Completes a sentence about a file that the bundle lacks. */
export function absenceOf(bundle: Bundle, path: string): string {
  const cause = exclusionOf(bundle, path);
  if (cause) return `is left out: ${reasonFor(cause)}`;
  const otherCase = bundle.otherCase(path);
  return otherCase ? `differs in letter case from ${otherCase}` : "does not exist";
}

/** `endings` are those that the runtime may add to the name. */
export function whyFileMissing(bundle: Bundle, file: string, endings: readonly string[] = [""]): Absence {
  if (file.startsWith("../"))
    return {
      reason: "it lies outside the project",
      hint: "move it into the project, or make it a dependency",
    };
  const candidates = endings.map((ending) => file + ending);
  const excluded = candidates.map((candidate) => exclusionOf(bundle, candidate)).find(Boolean);
  if (excluded) return { reason: `${file} is left out (${reasonFor(excluded)})`, hint: wayBack(excluded) };
  const otherCase = candidates.map((candidate) => bundle.otherCase(candidate)).find(Boolean);
  if (otherCase)
    return {
      reason: `it differs in letter case from ${otherCase}`,
      hint: "write the path exactly as the file is named",
    };
  if (bundle.origin.kind === "archive")
    return { reason: `${file} is not in the bundle`, hint: "pack the project again, after building it" };
  return {
    reason: `${file} does not exist, and may never have been built`,
    hint: "build the project first, or correct the path",
  };
}
