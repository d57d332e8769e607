import { constants, createHash, createVerify, type Verify } from "node:crypto";
import { endsWithFooter, readBlock, readLayout, signedBytes, type Layout } from "./block.js";
import { commonName, fingerprintOf, isSignedBy, subjectOf, type Certificate } from "./certificate.js";
import { parseSignedData, type SignedData } from "./cms.js";
import { Malformed } from "./der.js";
import { distrust, type Trust } from "./trust.js";

export interface SignerDetails {
  signer: string;
  issuer: string;
  validFrom: string;
  validTo: string;
  /** SHA-256 of the signer's certificate. */
  fingerprint: string;
  selfSigned: boolean;
}

export interface SignatureReport extends Partial<SignerDetails> {
  status: "unsigned" | "invalid" | "untrusted" | "trusted";
  /** Why it is invalid or untrusted. */
  reason?: string;
  /** The signer's own certificate is at fault, so no root would help. */
  certificateUnfit?: boolean;
}

export function signerDetails(certificate: Certificate): SignerDetails {
  return {
    signer: subjectOf(certificate),
    issuer: commonName(certificate.x509.issuer),
    validFrom: certificate.notBefore.toJSON(),
    validTo: certificate.notAfter.toJSON(),
    fingerprint: fingerprintOf(certificate),
    selfSigned: isSignedBy(certificate, certificate),
  };
}

function accepts(verifier: Verify, { signer, isPss, signature }: SignedData): boolean {
  try {
    return verifier.verify(
      { key: signer.publicKey, padding: isPss ? constants.RSA_PKCS1_PSS_PADDING : undefined },
      signature,
    );
  } catch {
    return false;
  }
}

/** Whether a signature is one of these bytes. It throws if the signature is unsound in itself. */
export function signs(data: SignedData, chunks: Iterable<Buffer>): boolean {
  const { hash, attributes } = data;
  if (attributes && !accepts(createVerify(hash).update(attributes.bytes), data))
    throw new Malformed("it was changed, or not made with its certificate's key");
  const sink = attributes ? createHash(hash) : createVerify(hash);
  for (const chunk of chunks) sink.update(chunk);
  return "digest" in sink ? attributes?.digest.equals(sink.digest()) === true : accepts(sink, data);
}

/** Checks that the signature is sound and covers the file, whoever made it. */
function intactSignature(descriptor: number, layout: Layout): SignedData {
  const { der, signedSize, commentLengths } = readBlock(layout);
  const data = parseSignedData(der);
  if (!commentLengths.some((length) => signs(data, signedBytes(descriptor, layout, length, signedSize))))
    throw new Malformed("the bundle was changed after it was signed");
  return data;
}

/** Undefined for a file that is neither an archive nor signed. */
export function verifySignature(
  descriptor: number,
  size: number,
  trust: Trust = {},
): SignatureReport | undefined {
  const layout = readLayout(descriptor, size);
  if (!layout)
    return endsWithFooter(descriptor, size)
      ? { status: "invalid", reason: "the archive before it is damaged" }
      : undefined;
  if (!layout.isSigned) return { status: "unsigned" };
  try {
    const { signer, certificates } = intactSignature(descriptor, layout);
    const doubt = distrust(signer, certificates, trust);
    return { status: doubt ? "untrusted" : "trusted", ...doubt, ...signerDetails(signer) };
  } catch (error) {
    if (error instanceof Malformed) return { status: "invalid", reason: error.message };
    throw error;
  }
}
