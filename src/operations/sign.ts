import path from "node:path";
import { failure, McpbError } from "../diagnostics/error.js";
import { readCertificates, readPrivateKey, type Credential } from "../signature/credentials.js";
import { readPkcs12 } from "../signature/pkcs12.js";
import { selfSignedIdentity } from "../signature/self-signed.js";
import { signFile, unsignFile } from "../signature/sign.js";
import { commandSigner, keySigner, type Signer } from "../signature/signer.js";
import { signerDetails, type SignerDetails } from "../signature/verify.js";
import { regularFileSize, statOf } from "../support/files.js";
import { fileDigest } from "../support/hash.js";
import { attempt, failed, usageError, type Outcome } from "./outcome.js";

export interface SignOptions {
  bundle: string;
  /** Each a path, or the file's content. They are `cert.pem` and `key.pem` by default. */
  cert?: Credential;
  key?: Credential;
  intermediate?: Credential[];
  /** Uses the user's own key, which is made on first use. */
  selfSigned?: boolean;
  pkcs12?: Credential;
  /** A shell command that reads bytes on stdin and prints their raw signature. */
  signerCommand?: string;
  /** `MCPB_KEY_PASSPHRASE` by default. */
  passphrase?: string;
  /** Called if the key is encrypted and there is no passphrase. */
  askPassphrase?: () => Promise<string>;
}

interface FileDigest {
  path: string;
  sha256: string;
  size: number;
}

export interface SignResult extends Outcome {
  bundles: FileDigest[];
  signature?: SignerDetails;
  /** It had a signature, which is now replaced or removed. */
  wasSigned?: boolean;
  /** With `selfSigned`: where the key is kept. */
  keyFile?: string;
}

function signerFor(options: SignOptions, keyFile: string | undefined): Signer {
  const { cert = "cert.pem", key = "key.pem", pkcs12, signerCommand } = options;
  const passphrase = options.passphrase ?? (process.env.MCPB_KEY_PASSPHRASE || undefined);
  const chain = (options.intermediate ?? []).flatMap(readCertificates);
  if (keyFile) return keySigner(readPrivateKey(keyFile, passphrase), readCertificates(keyFile));
  if (pkcs12) {
    const store = readPkcs12(pkcs12, passphrase);
    return keySigner(store.key, store.certificates, chain);
  }
  if (options.cert === undefined && !statOf("cert.pem")) {
    const hint = "name a certificate and its key with -c and -k, or use --pkcs12 or --self-signed";
    throw failure("read-failed", { file: "cert.pem", cause: "it does not exist" }, { hint });
  }
  const certificates = readCertificates(cert);
  return signerCommand
    ? commandSigner(signerCommand, [...certificates, ...chain])
    : keySigner(readPrivateKey(key, passphrase), certificates, chain);
}

/** The synchronous core of `sign`. It throws an McpbError. */
export function signNow(options: SignOptions): SignResult {
  if ([options.selfSigned, options.pkcs12, options.signerCommand].filter(Boolean).length > 1) {
    throw usageError("--self-signed, --pkcs12 and --signer-command exclude each other", "choose one");
  }
  if (options.selfSigned && (options.cert ?? options.key))
    throw usageError("--self-signed uses its own key, so -c and -k would be ignored", "choose one");
  // A mistyped bundle should not cost a new key or a passphrase.
  regularFileSize(options.bundle);
  const keyFile = options.selfSigned ? selfSignedIdentity() : undefined;
  const signer = signerFor(options, keyFile);
  const { wasSigned, ...digest } = signFile(options.bundle, signer);
  const bundles = [{ path: path.resolve(options.bundle), ...digest }];
  return {
    ok: true,
    diagnostics: [],
    bundles,
    signature: signerDetails(signer.certificate),
    wasSigned,
    keyFile,
  };
}

/** Signs a bundle in place, replacing any earlier signature. */
export function sign(options: SignOptions): Promise<SignResult> {
  return attempt<SignResult>({ bundles: [] }, async () => {
    try {
      return signNow(options);
    } catch (error) {
      const isLocked = error instanceof McpbError && error.diagnostics[0]?.code === "passphrase";
      if (!isLocked || !options.askPassphrase || options.passphrase || process.env.MCPB_KEY_PASSPHRASE)
        throw error;
      return signNow({ ...options, passphrase: await options.askPassphrase() });
    }
  });
}

/** Gives back the bundle as it was before signing, byte for byte. */
export function unsign({ bundle }: { bundle: string }): SignResult {
  try {
    const { wasSigned, ...digest } = unsignFile(bundle) ?? { ...fileDigest(bundle), wasSigned: false };
    return { ok: true, diagnostics: [], bundles: [{ path: path.resolve(bundle), ...digest }], wasSigned };
  } catch (error) {
    return { ...failed(error), bundles: [] };
  }
}
