import type { Entry } from "../bundle/bundle.js";
import { knownTokenAt } from "../manifest/secrets.js";
import type { Content } from "../support/content.js";
import { LIMITS, MIB } from "../support/limits.js";
import { positionAt } from "../support/text.js";

const KEY_NAME =
  /^id_(rsa|dsa|ecdsa|ed25519)(_sk)?$|\.(key|p8|p12|pfx|jks|keystore|ppk)$|(^|[-_.])(priv(ate)?[-_]?)?key\.(pem|der)$|^private\.pem$/i;
const PUBLIC_NAME = /(^|[-_.])pub(lic)?([-_.]|key)/i;
const CREDENTIALS_NAME = /^(credentials|tokens?|secrets?|client_secret.*)\.(json|toml|ya?ml)$/i;
const SOURCE_NAME = /\.([cm]?[jt]sx?|py|rb|go|rs|java|cs|php|sh|ps1|html|wasm|node|exe|dll|so|dylib)$/i;
const PUBLIC_BLOCK = /-----BEGIN (\w+ )?(PUBLIC KEY|CERTIFICATE)/;
const MARKER = "PRIVATE KEY";
const PEM_BLOCK =
  /-----BEGIN [A-Z0-9 ]{0,20}PRIVATE KEY(?: BLOCK)?-----([\s\S]{60,20000}?)-----END [A-Z0-9 ]{0,20}PRIVATE KEY/g;
const UTF16_MARKER = Buffer.from(MARKER, "utf16le").subarray(0, -1);

export interface SecretFinding {
  /** A file that is a key can be left out. Code that holds one, or a file that may be the server's data, cannot. */
  isKeyFile: boolean;
  /** Completes a sentence about the file. */
  problem: string;
  line?: number;
  column?: number;
}

/** A whole block has a body of base64; code that only mentions the markers has not. */
function keyOffset(text: string): number | undefined {
  const hasBody = (body = "") =>
    /[A-Za-z0-9+/]{40}/.test(body.replace(/\\[rn]/g, "\n").replaceAll("\\/", "/"));
  return [...text.matchAll(PEM_BLOCK)].find((match) => hasBody(match[1]))?.index;
}

function keyInContent(name: string, bytes: Buffer, executable: boolean): SecretFinding | undefined {
  const wide = bytes.includes(0) && bytes.subarray(0, 65536).includes(UTF16_MARKER);
  if (!wide && !bytes.includes(MARKER)) return undefined;
  const text = wide ? bytes.toString("latin1").replaceAll("\0", "") : bytes.toString("latin1");
  const offset = keyOffset(text);
  const isProgram =
    text.startsWith("#!") || (!wide && (executable || bytes.length > 65536) && bytes.includes(0));
  return offset === undefined
    ? undefined
    : {
        isKeyFile: !SOURCE_NAME.test(name) && !isProgram,
        problem: "holds a private key",
        ...positionAt(text, offset),
      };
}

const examined = new WeakMap<Content, SecretFinding | undefined>();

/** Knows a private key by its content or its name, and a service's token by its look. Each file is searched once. */
export function findSecret(
  { content, executable }: Entry,
  name: string,
  bytes?: Buffer,
): SecretFinding | undefined {
  if (!examined.has(content)) {
    const searched = content.size > LIMITS.parsedFileBytes ? Buffer.alloc(0) : (bytes ?? content.read());
    examined.set(content, secretIn(name, searched, executable));
  }
  return examined.get(content);
}

function secretIn(name: string, bytes: Buffer, executable: boolean): SecretFinding | undefined {
  const key = keyInContent(name, bytes, executable);
  if (key) return key;
  const text = bytes.length <= MIB && !bytes.includes(0) ? bytes.toString("latin1") : "";
  if (KEY_NAME.test(name) && !PUBLIC_NAME.test(name) && !PUBLIC_BLOCK.test(text))
    return { isKeyFile: true, problem: "is named like a private key" };
  const token = knownTokenAt(text);
  if (token !== undefined)
    return { isKeyFile: false, problem: "holds what looks like an access token", ...positionAt(text, token) };
  return CREDENTIALS_NAME.test(name) && /secret|(access|refresh)_token|password|api_?key/i.test(text)
    ? { isKeyFile: false, problem: "seems to hold credentials" }
    : undefined;
}
