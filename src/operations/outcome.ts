import type { Bundle } from "../bundle/bundle.js";
import { HOSTS, type Host } from "../hosts/profiles.js";
import { settle } from "../check/settle.js";
import { CATALOGUE, isCode } from "../diagnostics/catalogue.js";
import type { Diagnostic, Finding } from "../diagnostics/diagnostic.js";
import { failure } from "../diagnostics/error.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { diagnosticsOf } from "../diagnostics/system-error.js";
import { own } from "../support/json.js";
import { listOf, quote } from "../support/words.js";

/** What every operation gives back. A failure is a result too: operations do not throw. */
export interface Outcome {
  ok: boolean;
  diagnostics: Diagnostic[];
}

export interface CheckOptions {
  /** Warnings fail too. */
  strict?: boolean;
  /** Adds the rules of these hosts. */
  host?: string | string[];
  /** Diagnostic codes to silence. */
  ignore?: string[];
}

export function usageError(problem: string, hint?: string) {
  return failure("usage", { problem }, { hint });
}

export function requireCode(code: string) {
  if (isCode(code)) return code;
  throw usageError(
    `there is no diagnostic code ${quote(code)}`,
    didYouMean(code, Object.keys(CATALOGUE)) ?? "`mcpb explain` lists them",
  );
}

/** Refuses a mistyped host or code before any work is done. */
export function hostsOf({ host = [], ignore = [] }: CheckOptions): Host[] {
  ignore.forEach(requireCode);
  return [...new Set([host].flat())].map((name) => {
    const found = own<Host>(HOSTS, name);
    if (found) return found;
    throw usageError(`there is no host ${quote(name)}`, `choose ${listOf(Object.keys(HOSTS), "or")}`);
  });
}

export function judge(
  findings: readonly Finding[],
  bundle?: Bundle,
  { strict, ignore = [] }: CheckOptions = {},
): Outcome {
  const diagnostics = settle(
    findings.filter(({ code }) => !ignore.includes(code)),
    bundle,
  );
  return {
    ok: !diagnostics.some(({ severity }) => severity === "error" || (strict && severity === "warning")),
    diagnostics,
  };
}

export function failed(error: unknown): Outcome {
  return { ok: false, diagnostics: settle(diagnosticsOf(error)) };
}

/** Runs an operation. If it throws, the result is its findings and the `empty` fields. */
export async function attempt<Result extends Outcome>(
  empty: Omit<Result, keyof Outcome>,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    return { ...failed(error), ...empty } as Result;
  }
}
