import { printable } from "./printable.js";

/** Users' text as plain text in Markdown: no markup, no HTML and no link. An underscore inside a word is plain already. */
export const plainMarkdown = (text: string) =>
  printable(text).replace(
    /[\\`*[\]<>&|#~!@$:]|(?<![\p{L}\d])_|_(?![\p{L}\d])|(?<=www)\./gu,
    (mark) => `&#${mark.charCodeAt(0)};`,
  );

export function markdownTable(headings: string[], rows: string[][]): string[] {
  const line = (cells: string[]) => `| ${cells.join(" | ")} |`;
  return rows.length > 0
    ? [
        line(headings),
        line(headings.map(() => "---")),
        ...rows.map((row) => line(row.map(plainMarkdown))),
        "",
      ]
    : [];
}
