import type { Command } from "commander";
import type { SignOptions } from "../../operations/sign.js";
import type { VerifyOptions } from "../../operations/verify.js";
import { signSummary, unsignSummary, verifySummary } from "../../report/signing.js";
import { repeated } from "../options.js";
import { report, type FormatOptions } from "../output.js";
import { askPassphrase, canPrompt } from "../prompts.js";

export function addSign(program: Command): void {
  program
    .command("sign")
    .description("sign a bundle in place")
    .argument("<bundle>")
    .option("-c, --cert <file>", "the certificate (default: cert.pem)")
    .option("-k, --key <file>", "its private key (default: key.pem)")
    .option("-i, --intermediate <files...>", "the certificates between it and a root")
    .option("--self-signed", "use your own key, made on first use")
    .option("--pkcs12 <file>", "take the key and certificates from a .p12 or .pfx file")
    .option("--signer-command <command>", "have this command sign what it reads on stdin")
    .addHelpText(
      "after",
      "\nThe passphrase of an encrypted key comes from a prompt, or from MCPB_KEY_PASSPHRASE.",
    )
    .action(async (bundle: string, options: SignOptions & FormatOptions) => {
      const { sign } = await import("../../operations/sign.js");
      report(
        await sign({ ...options, bundle, askPassphrase: canPrompt() ? askPassphrase : undefined }),
        options,
        signSummary,
      );
    });
}

export function addVerify(program: Command): void {
  program
    .command("verify")
    .description("check that a bundle is intact and its signer trusted")
    .argument("<bundle>")
    .option("--ca <file>", "trust these root certificates, not the system's", repeated)
    .option("--fingerprint <sha256>", "trust the signer with this certificate", repeated)
    .action(async (bundle: string, options: VerifyOptions & FormatOptions) => {
      const { verify } = await import("../../operations/verify.js");
      report(await verify({ ...options, bundle }), options, verifySummary);
    });
}

export function addUnsign(program: Command): void {
  program
    .command("unsign")
    .description("remove a bundle's signature")
    .argument("<bundle>")
    .action(async (bundle: string, options: FormatOptions) => {
      const { unsign } = await import("../../operations/sign.js");
      report(unsign({ bundle }), options, unsignSummary);
    });
}
