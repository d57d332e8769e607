export type Severity = "error" | "warning" | "note";

/** The wording of one code. */
export interface CodeEntry {
  severity: Severity;
  /** One line. `{{name}}` stands for a value that the finding supplies. */
  message: string;
  /** How to fix it. A finding may give a more exact hint. */
  hint: string;
  /** What happens to the user. */
  effect: string;
}

export type CodeEntries = Record<string, CodeEntry>;
