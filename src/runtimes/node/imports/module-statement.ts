import { endOfString, endOfWord, firstByte, IS_WORD, skipSpace } from "./tokens.js";

export interface ModuleStatement {
  /** Where ordinary code goes on. */
  end: number;
  specifierAt?: number;
  expectsValue?: boolean;
  /** What a function may hold in its place. Undefined for a statement that is not plainly sound. */
  replacement?: string;
}

/** A clause with each name as "n", and each `as` as "a". */
const CLAUSE = /^(n|(n,)?(\*(an)?|\{(n(an)?(,|(?=\})))*\}))?$/;
const [SEMICOLON, CLOSE_CURLY, DOUBLE_QUOTE, SINGLE_QUOTE] = [0x3b, 0x7d, 0x22, 0x27];

/** Reads what follows `import` or `export`, from its first token. */
export function readModuleStatement(
  bytes: Buffer,
  keyword: "import" | "export",
  first: number,
): ModuleStatement {
  const isWordAt = (at: number, word: string) =>
    bytes[at] === firstByte(word) && bytes.toString("latin1", at, endOfWord(bytes, at)) === word;
  if (keyword === "export" && isWordAt(first, "default"))
    return { end: first + "default".length, expectsValue: true, replacement: ";void " };
  if (keyword === "export" && IS_WORD[bytes[first] ?? 0]) return { end: first, replacement: "" };

  let shape = "";
  for (let at = first, isSource = true; at < bytes.length && bytes[at] !== SEMICOLON;) {
    const byte = bytes[at] ?? 0;
    const isQuoted = byte === DOUBLE_QUOTE || byte === SINGLE_QUOTE;
    const end = isQuoted ? endOfString(bytes, at) : IS_WORD[byte] ? endOfWord(bytes, at) : at + 1;
    if (end === -1) break;
    if (isQuoted && isSource)
      return { end, specifierAt: at, replacement: CLAUSE.test(shape.slice(0, -1)) ? ";" : undefined };
    isSource = isWordAt(at, "from");
    shape += isQuoted || IS_WORD[byte] ? (isWordAt(at, "as") ? "a" : "n") : String.fromCharCode(byte);
    at = skipSpace(bytes, end);
    if (byte === CLOSE_CURLY && !isWordAt(at, "from"))
      return { end, replacement: CLAUSE.test(shape) ? ";" : undefined };
  }
  return { end: first };
}
