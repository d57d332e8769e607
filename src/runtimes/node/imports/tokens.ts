// Finds where JavaScript's tokens end, in its bytes. Each function takes the offset of a token's first byte.
export const firstByte = (character: string) => character.charCodeAt(0);

const [BACKSLASH, NEWLINE, SLASH, DOLLAR, BACKTICK] = [0x5c, 0x0a, 0x2f, 0x24, 0x60];
const [OPEN_SQUARE, CLOSE_SQUARE, OPEN_CURLY, RETURN] = [0x5b, 0x5d, 0x7b, 0x0d];

/** Every byte of a character beyond ASCII counts as a letter. */
export const IS_WORD = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte > 127 || /[\w$#\\]/.test(String.fromCharCode(byte))),
);

export function endOfWord(bytes: Buffer, start: number): number {
  let at = start + 1;
  while (at < bytes.length && IS_WORD[bytes[at] ?? 0]) at++;
  return at;
}

/** -1 if its line ends first. */
export function endOfString(bytes: Buffer, start: number): number {
  const quote = bytes[start];
  for (let at = start + 1; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === quote) return at + 1;
    if (byte === NEWLINE) return -1;
    if (byte === BACKSLASH) at += bytes[at + 1] === RETURN && bytes[at + 2] === NEWLINE ? 2 : 1;
  }
  return -1;
}

/** Up to and including the closing backtick, or the next `${`. -1 if there is neither. */
export function endOfTemplatePart(bytes: Buffer, start: number): number {
  for (let at = start + 1; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === BACKTICK) return at + 1;
    if (byte === BACKSLASH) at++;
    else if (byte === DOLLAR && bytes[at + 1] === OPEN_CURLY) return at + 2;
  }
  return -1;
}

/** Without its flags. -1 if its line ends first, so that it must be a division. */
export function endOfRegExp(bytes: Buffer, start: number): number {
  let inClass = false;
  for (let at = start + 1; at < bytes.length && bytes[at] !== NEWLINE; at++) {
    const byte = bytes[at];
    if (byte === BACKSLASH) at++;
    else if (byte === OPEN_SQUARE || byte === CLOSE_SQUARE) inClass = byte === OPEN_SQUARE;
    else if (byte === SLASH && !inClass) return at + 1;
  }
  return -1;
}

export function endOfLine(bytes: Buffer, start: number): number {
  let at = start;
  while (at < bytes.length && bytes[at] !== NEWLINE) at++;
  return at;
}

/** The offset of the next token, past spaces and comments. */
export function skipSpace(bytes: Buffer, start: number): number {
  for (let at = start; ;) {
    while (at < bytes.length && (bytes[at] ?? 0) <= 0x20) at++;
    if (bytes[at] !== SLASH) return at;
    if (bytes[at + 1] === SLASH) at = endOfLine(bytes, at);
    else if (bytes[at + 1] !== 0x2a) return at;
    else {
      for (at += 3; at < bytes.length && !(bytes[at] === SLASH && bytes[at - 1] === 0x2a);) at++;
      at = Math.min(at + 1, bytes.length);
    }
  }
}

/** A string, or a template without values, that starts at an offset. */
export function literalAt(bytes: Buffer, start: number): { text: string; end: number } | undefined {
  const quote = bytes[start];
  const end =
    quote === BACKTICK
      ? endOfTemplatePart(bytes, start)
      : quote === 0x22 || quote === 0x27
        ? endOfString(bytes, start)
        : -1;
  if (end === -1 || bytes[end - 1] !== quote) return undefined;
  const raw = bytes.toString("utf8", start + 1, end - 1);
  return { text: raw.includes("\\") ? unescaped(raw) : raw, end };
}

const unescaped = (raw: string) =>
  raw.replace(
    /\\(?:u([\da-f]{4})|x([\da-f]{2})|(.))/gi,
    (_, unit?: string, byte?: string, other?: string) =>
      other ?? String.fromCharCode(parseInt(unit ?? byte ?? "", 16)),
  );

/** Tells a few words apart by their bytes, without making a string of every word. */
export class WordTable {
  private readonly byShape = new Array<string[] | undefined>(32 * 256);

  constructor(words: Iterable<string>) {
    for (const word of words)
      (this.byShape[((word.length & 31) << 8) | (firstByte(word) & 255)] ??= []).push(word);
  }

  find(bytes: Buffer, start: number, end: number): string | undefined {
    const candidates = this.byShape[(((end - start) & 31) << 8) | (bytes[start] ?? 0)];
    if (!candidates) return undefined;
    for (const word of candidates) {
      let at = start + 1;
      while (at < end && bytes[at] === word.charCodeAt(at - start)) at++;
      if (at === end && word.length === end - start) return word;
    }
    return undefined;
  }
}
