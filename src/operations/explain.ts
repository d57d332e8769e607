import { CATALOGUE, type Code } from "../diagnostics/catalogue.js";
import type { Severity } from "../diagnostics/entry.js";
import { failed, requireCode, type Outcome } from "./outcome.js";

export interface ExplainResult extends Outcome {
  codes: { code: Code; severity: Severity; effect: string; hint: string }[];
}

/** What one diagnostic code means, or all of them. */
export function explain({ code }: { code?: string } = {}): ExplainResult {
  try {
    const codes = (code === undefined ? Object.keys(CATALOGUE).sort() : [code])
      .map(requireCode)
      .map((known) => {
        const { severity, effect, hint } = CATALOGUE[known];
        return { code: known, severity, effect, hint };
      });
    return { ok: true, diagnostics: [], codes };
  } catch (error) {
    return { ...failed(error), codes: [] };
  }
}
