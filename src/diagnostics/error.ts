import type { Code } from "./catalogue.js";
import { diagnostic, type Diagnostic, type Particulars, type Values } from "./diagnostic.js";

/** A failure that stops the work, with the findings that explain it. */
export class McpbError extends Error {
  override readonly name = "McpbError";
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[]) {
    super(diagnostics.map(({ message }) => message).join("\n"));
    this.diagnostics = diagnostics;
  }
}

export function failure<C extends Code>(code: C, values: Values<C>, at?: Particulars): McpbError {
  return new McpbError([diagnostic(code, values, at)]);
}

export const usageError = (problem: string, hint?: string) => failure("usage", { problem }, { hint });

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
