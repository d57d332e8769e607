import path from "node:path";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Skipped } from "../options/skipped.js";
import { printable } from "../report/printable.js";
import { formatSize, shorten } from "../support/words.js";

export interface Released {
  bundles: { path: string; sha256: string; size: number }[];
  tools: { name: string; description?: string }[];
  /** Such as "signed" and "uploaded". */
  done: string[];
  diagnostics: Diagnostic[];
  skipped: Skipped[];
}

/** Users' text as plain text in Markdown: no markup, no HTML and no link. An underscore inside a word is plain already. */
const plain = (text: string) =>
  printable(text).replace(
    /[\\`*[\]<>&|#~!@$:]|(?<![\p{L}\d])_|_(?![\p{L}\d])|(?<=www)\./gu,
    (mark) => `&#${mark.charCodeAt(0)};`,
  );

function table(headings: string[], rows: string[][]): string[] {
  const line = (cells: string[]) => `| ${cells.join(" | ")} |`;
  return rows.length > 0
    ? [line(headings), line(headings.map(() => "---")), ...rows.map((row) => line(row.map(plain))), ""]
    : [];
}

export function jobSummary({ bundles, tools, done, diagnostics }: Released, ok: boolean): string {
  return [
    `### MCP Bundle: ${[...done, ...(ok ? [] : ["failed"])].join(", ")}`,
    "",
    ...table(
      ["File", "Size", "SHA-256"],
      bundles.map((bundle) => [path.basename(bundle.path), formatSize(bundle.size), bundle.sha256]),
    ),
    ...table(
      ["Tool", "Description"],
      tools.map(({ name, description = "" }) => [name, shorten(description, 160)]),
    ),
    ...table(
      ["Severity", "Code", "Finding"],
      diagnostics.map(({ severity, code, message }) => [severity, code, message]),
    ),
    "",
  ].join("\n");
}
