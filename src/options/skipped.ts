export type StepName =
  | "files"
  | "build"
  | "version"
  | "target"
  | "trim"
  | "compile"
  | "vendor"
  | "sea"
  | "merge"
  | "sync"
  | "test";

export type SkipCause =
  "blocked" | "static" | "not-a-project" | "other-platform" | "no-entry" | "no-answer" | "nested";

/** A step that was asked for, and not done. */
export interface Skipped {
  step: StepName;
  cause: SkipCause;
  /** The cause, in words. */
  reason: string;
  /** The one bundle of several that it was skipped for. */
  target?: string;
}

const REASONS: Record<SkipCause, string> = {
  blocked: "the findings stop the work before it",
  static: "this command runs none of the project's code, and uses no network",
  "not-a-project": "it is for a project's folder",
  "other-platform": "this machine is another platform",
  "no-entry": "the server's script is missing",
  "no-answer": "the server gave no usable answer",
  nested: "it is what started this command",
};

export function skip(step: StepName, cause: SkipCause, target?: string): Skipped {
  return { step, cause, reason: REASONS[cause], ...(target && { target }) };
}
