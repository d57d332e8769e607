import { diagnostic, type Finding } from "../diagnostics/diagnostic.js";
import { onFile } from "../diagnostics/system-error.js";
import { readCertificates } from "../signature/credentials.js";
import { verifySignature, type SignatureReport } from "../signature/verify.js";
import { displayPath, regularFileSize, withOpenFile } from "../support/files.js";
import { readEndRecord } from "../zip/end-record.js";
import { attempt, failed, judge, usageError, type Outcome } from "./outcome.js";

export interface VerifyOptions {
  bundle: string;
  /** Files of root certificates to trust in place of the system's. */
  ca?: string[];
  /** SHA-256 fingerprints of signers to trust in place of the system's roots. */
  fingerprint?: string[];
}

export interface VerifyResult extends Outcome {
  signature?: SignatureReport;
}

function parseFingerprint(text: string): string {
  const hex = text
    .toLowerCase()
    .replace(/^sha-?256( fingerprint)?[:= ]/, "")
    .replace(/[:\s]/g, "");
  if (/^[0-9a-f]{64}$/.test(hex)) return hex;
  throw usageError(
    "--fingerprint takes a SHA-256 hash, of 64 hexadecimal digits",
    "use the one that `mcpb sign` printed for the publisher",
  );
}

function findingsOf({ status, reason = "" }: SignatureReport, file: string): Finding[] {
  if (status === "unsigned") return [diagnostic("signature-missing", { file }, { file })];
  const hint = reason.startsWith("its certificate")
    ? "ask the publisher to sign again, with a current code-signing certificate"
    : undefined;
  return status === "trusted" ? [] : [diagnostic(`signature-${status}`, { problem: reason }, { file, hint })];
}

/** Checks that a bundle is unchanged since it was signed, and that its signer is trusted. */
export function verify({ bundle, ca = [], fingerprint = [] }: VerifyOptions): Promise<VerifyResult> {
  return attempt<VerifyResult>({}, () => {
    const trust = { fingerprints: fingerprint.map(parseFingerprint), roots: ca.flatMap(readCertificates) };
    const [file, size] = [displayPath(bundle), regularFileSize(bundle)];
    const check = (descriptor: number): VerifyResult => {
      const signature = verifySignature(descriptor, size, trust) ?? {
        status: "invalid",
        reason: "the file is not an archive",
      };
      try {
        if (signature.status === "invalid") readEndRecord(descriptor, size, file);
      } catch (error) {
        return { ...failed(error), signature };
      }
      return { ...judge(findingsOf(signature, file)), signature };
    };
    return onFile("read", file, () => withOpenFile(bundle, check));
  });
}
