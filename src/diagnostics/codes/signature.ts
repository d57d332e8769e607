import type { CodeEntries } from "../entry.js";

export const signatureCodes = {
  "signature-missing": {
    severity: "error",
    message: "{{file}} is not signed",
    hint: "sign it with `mcpb sign`, or compare its SHA-256 with the one that its publisher gives",
    effect: "Nothing shows who made the bundle, or that it is unchanged.",
  },
  "signature-invalid": {
    severity: "error",
    message: "the signature is invalid: {{problem}}",
    hint: "do not install it; download it again, or if it is yours, pack and sign it again",
    effect: "The bundle was changed after it was signed, or its signature is malformed.",
  },
  "signature-untrusted": {
    severity: "error",
    message: "the signature is intact, but the signer is not trusted: {{problem}}",
    hint: "get the publisher's fingerprint or root certificate from a source that you trust, and pass `--fingerprint` or `--ca`",
    effect: "The bundle is unchanged since it was signed, but anyone could have signed it.",
  },
  "signature-removed": {
    severity: "warning",
    message: "{{file}} was signed, and that signature is gone",
    hint: "sign it again with `mcpb sign`",
    effect: "A signature covers the exact bytes of the archive, so no change can keep it.",
  },
  "credential-unreadable": {
    severity: "error",
    message: "cannot use {{file}}: {{problem}}",
    hint: "give certificates and keys in PEM or DER, or both in one PKCS#12 file with `--pkcs12`",
    effect: "The bundle is untouched.",
  },
  passphrase: {
    severity: "error",
    message: "{{file}} is encrypted, and {{problem}}",
    hint: "set `MCPB_KEY_PASSPHRASE`, or run the command in a terminal to be asked",
    effect: "The key cannot be opened, and the bundle is untouched.",
  },
  "certificate-unfit": {
    severity: "error",
    message: "cannot sign with the certificate of {{subject}}: {{problem}}",
    hint: "use a current code-signing certificate with its own key, or `--self-signed`",
    effect: "No verifier would trust the signature, so the bundle is untouched.",
  },
  "signer-failed": {
    severity: "error",
    message: "the signer command {{problem}}",
    hint: "it must read the bytes on stdin, and print their raw SHA-256 signature made with the certificate's key",
    effect: "No valid signature came back, and the bundle is untouched.",
  },
} as const satisfies CodeEntries;
