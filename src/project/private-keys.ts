import type { Content } from "../support/content.js";
import { LIMITS } from "../support/limits.js";
import { positionAt } from "../support/text.js";

const KEY_NAME =
  /^id_(rsa|dsa|ecdsa|ed25519)(_sk)?$|\.(key|p8|p12|pfx|jks|keystore|ppk)$|(^|[-_.])(priv(ate)?[-_]?)?key\.(pem|der)$|^private\.pem$/i;
const SOURCE_NAME = /\.([cm]?[jt]sx?|py|rb|go|rs|java|cs|php|sh|ps1|html|wasm|node|exe|dll|so|dylib)$/i;
const PUBLIC_BLOCK = /-----BEGIN (\w+ )?(PUBLIC KEY|CERTIFICATE)/;
const MARKER = "PRIVATE KEY";
const PEM_BLOCK =
  /-----BEGIN [A-Z0-9 ]{0,20}PRIVATE KEY(?: BLOCK)?-----([\s\S]{60,20000}?)-----END [A-Z0-9 ]{0,20}PRIVATE KEY/g;
const UTF16_MARKER = Buffer.from(MARKER, "utf16le").subarray(0, -1);

export interface KeyFinding {
  /** Code that holds a key cannot be left out without breaking the server. */
  inSource: boolean;
  line: number;
  column: number;
}

/** A whole block has a body of base64; code that only mentions the markers has not. */
function keyOffset(text: string): number | undefined {
  const hasBody = (body = "") =>
    /[A-Za-z0-9+/]{40}/.test(body.replace(/\\[rn]/g, "\n").replaceAll("\\/", "/"));
  return [...text.matchAll(PEM_BLOCK)].find((match) => hasBody(match[1]))?.index;
}

/** Knows a private key by its content or, failing that, by its name. */
export function findPrivateKey(name: string, content: Content, executable: boolean): KeyFinding | undefined {
  const bytes = content.size <= LIMITS.parsedFileBytes ? content.read() : Buffer.alloc(0);
  const wide = bytes.includes(0) && bytes.subarray(0, 65536).includes(UTF16_MARKER);
  if (wide || bytes.includes(MARKER)) {
    const text = wide ? bytes.toString("latin1").replaceAll("\0", "") : bytes.toString("latin1");
    const offset = keyOffset(text);
    const isProgram =
      text.startsWith("#!") || (!wide && (executable || content.size > 65536) && bytes.includes(0));
    if (offset !== undefined)
      return { inSource: SOURCE_NAME.test(name) || isProgram, ...positionAt(text, offset) };
  }
  if (!KEY_NAME.test(name) || PUBLIC_BLOCK.test(bytes.toString("latin1", 0, 4096))) return undefined;
  return { inSource: false, line: 1, column: 1 };
}
