import { KEY_USAGE, type Certificate } from "./certificate.js";
import { OID } from "./oids.js";

const LEAST_RSA_BITS = 2048;

const day = (date: Date) => date.toISOString().slice(0, 10);

/** What bars any certificate of a chain. */
function generalProblem({
  notBefore,
  notAfter,
  publicKey,
  hasUnknownConstraint,
}: Certificate): string | undefined {
  const now = Date.now();
  if (Number.isNaN(notBefore.getTime() + notAfter.getTime())) return "its dates are unreadable";
  if (now > notAfter.getTime()) return `it expired on ${day(notAfter)}`;
  if (now < notBefore.getTime()) return `it is not valid until ${day(notBefore)}`;
  if ((publicKey.asymmetricKeyDetails?.modulusLength ?? Infinity) < LEAST_RSA_BITS)
    return `its key has fewer than ${LEAST_RSA_BITS} bits`;
  return hasUnknownConstraint ? "it sets a constraint that mcpb cannot check" : undefined;
}

/** Why a certificate may not sign code today. */
export function signerProblem(certificate: Certificate): string | undefined {
  const { purposes, keyUsage, publicKey } = certificate;
  if (!["rsa", "ec"].includes(publicKey.asymmetricKeyType ?? "")) return "its key is neither RSA nor ECDSA";
  if (purposes && !purposes.includes(OID.codeSigning)) return "its extended key usage lacks code signing";
  if (keyUsage !== undefined && !(keyUsage & KEY_USAGE.digitalSignature))
    return "its key usage lacks digital signatures";
  return generalProblem(certificate);
}

/** Why a certificate may not vouch for a signer, with `below` other authorities between them. */
export function authorityProblem(
  certificate: Certificate,
  below: number,
  isRoot: boolean,
): string | undefined {
  const { isCa, keyUsage, purposes, pathLength } = certificate;
  if (!(isCa ?? isRoot)) return "it is not a certificate authority";
  if (keyUsage !== undefined && !(keyUsage & KEY_USAGE.keyCertSign))
    return "its key usage lacks signing certificates";
  if (purposes && !purposes.includes(OID.codeSigning) && !purposes.includes(OID.anyPurpose))
    return "it may not vouch for code signing";
  return below > pathLength ? "its path length allows no chain this long" : generalProblem(certificate);
}
