import { Bundle } from "../bundle/bundle.js";
import { verifySignature, type SignatureReport } from "../signature/verify.js";
import { changeOf, fromTo, type Change } from "./change.js";

/** A project has no signature yet, so only two archives are compared. */
export function compareSigners({ archive: old }: Bundle, { archive: current }: Bundle): Change[] {
  if (!old || !current) return [];
  const [was, is] = [old, current].map(({ descriptor, size }) => verifySignature(descriptor, size)) as [
    SignatureReport,
    SignatureReport,
  ];
  const nameOf = ({ signer }: SignatureReport) => signer ?? "unknown";
  const certificateOf = (report: SignatureReport) =>
    `${nameOf(report)} (${report.fingerprint?.slice(0, 16) ?? "no certificate"})`;
  if (is.status === "invalid")
    return changeOf("signer", nameOf(is), was.status === "unsigned" ? "added" : "changed", [
      (was.status !== "invalid" || was.reason !== is.reason) && {
        detail: `the signature is invalid: ${is.reason}`,
        flagged: true,
      },
    ]);
  if (is.status === "unsigned")
    return was.status === "unsigned"
      ? []
      : changeOf("signer", nameOf(was), "removed", [
          { detail: "the bundle is no longer signed", flagged: true },
        ]);
  if (was.status === "unsigned") return changeOf("signer", nameOf(is), "added", [{ detail: is.status }]);
  return changeOf("signer", nameOf(is), "changed", [
    was.fingerprint !== is.fingerprint && {
      detail: `another certificate: ${fromTo(certificateOf(was), certificateOf(is))}`,
      flagged: true,
    },
    was.status !== is.status && { detail: fromTo(was.status, is.status), flagged: is.status !== "trusted" },
  ]);
}
