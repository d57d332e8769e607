import fs from "node:fs";
import path from "node:path";
import { isFolder } from "../support/files.js";
import { MIB } from "../support/limits.js";

const SOURCE = /\.([cm]?[jt]s|py)$/;
const NOT_THE_SERVER =
  /^(\..*|node_modules|venv|deps|tests?|__tests__|examples?|docs|scripts|coverage)$|\.(test|spec|d)\./;
const MOST_FILES = 500;
const LITERAL = /^(?:(["'`])([^"'`$\n]*)\1|(-?\d+(?:\.\d+)?|true|false)\b)(?!\s*[*+/.])/i;

/** The project's own source, nearest to its root first. */
export function sourceTexts(root: string): string[] {
  const [folders, texts]: [string[], string[]] = [isFolder(root) ? [root] : [], []];
  for (const folder of folders) {
    for (const child of fs.readdirSync(folder, { withFileTypes: true })) {
      const file = path.join(folder, child.name);
      if (NOT_THE_SERVER.test(child.name)) continue;
      if (child.isDirectory() && folders.length < MOST_FILES) folders.push(file);
      else if (
        child.isFile() &&
        SOURCE.test(child.name) &&
        texts.length < MOST_FILES &&
        fs.statSync(file).size < MIB
      )
        texts.push(fs.readFileSync(file, "utf8"));
    }
  }
  return texts;
}

/** What the code falls back on when a variable is unset. `value` is undefined if that is computed. */
export function defaultInCode(texts: string[], name: string): { value?: string } | undefined {
  if (!/^\w+$/.test(name)) return undefined;
  const before = new RegExp(
    [
      String.raw`env(?:\.${name}\b|\[["']${name}["']\])\)?\s*(?:\?\?|\|\|)`,
      String.raw`(?:environ\.get|getenv)\(\s*["']${name}["']\s*(?:,(?:\s*default\s*=)?|\)\s*or\b)`,
      String.raw`[{,]\s*${name}(?:\s*:\s*\w+)?\s*=(?=[^;{}]*\}\s*=\s*process\.env)`,
      String.raw`\b${name}\s*:\s*z\b[^\n]*?\.default\(`,
    ].join("|"),
  );
  for (const text of texts) {
    const found = text.includes(name) ? before.exec(text) : null;
    if (!found) continue;
    const rest = text
      .slice(found.index + found[0].length)
      .trimStart()
      .slice(0, 300);
    if (/^(None|null|undefined)\b/.test(rest)) continue;
    const [, , quoted, bare] = LITERAL.exec(rest) ?? [];
    return { value: quoted ?? bare?.toLowerCase() };
  }
  return undefined;
}
