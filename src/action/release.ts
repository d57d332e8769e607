import fs from "node:fs";
import path from "node:path";
import { diagnostic } from "../diagnostics/diagnostic.js";
import { announce } from "../operations/announce.js";
import { inspect } from "../operations/inspect.js";
import { usageError, type Outcome } from "../operations/outcome.js";
import { pack } from "../operations/pack.js";
import { sign } from "../operations/sign.js";
import { test } from "../operations/test.js";
import { validate } from "../operations/validate.js";
import { uploadAsset } from "../publish/release-assets.js";
import { eventRelease } from "../publish/workflow.js";
import { isFile } from "../support/files.js";
import { fileDigest } from "../support/hash.js";
import { projectFolder, wantsVendoring } from "./project.js";
import { flag, input, listInput, maskInLog, secretInput } from "./runner.js";
import type { Released } from "./summary.js";

/** A credential is given as its content, which stays in memory, or as a path. */
function credential(value: string | undefined): string | Buffer | undefined {
  if (value === undefined || isFile(value.trim())) return value?.trim();
  return value.includes("-----BEGIN") ? Buffer.from(value) : Buffer.from(value, "base64");
}

/** One run of the Action. Each step adds to `state`, and gives false if the run must stop. */
export class Release {
  readonly state: Released = { bundles: [], tools: [], done: [], diagnostics: [] };
  private readonly token = secretInput("token");
  private readonly signing = {
    key: credential(secretInput("key")),
    pkcs12: credential(secretInput("pkcs12")),
    passphrase: secretInput("key-passphrase"),
    cert: credential(input("cert")),
    intermediate: [credential(input("intermediates")) ?? []].flat(),
    signerCommand: input("signer-command"),
  };

  async run(): Promise<boolean> {
    const [upload, announces, mustAnnounce] = [flag("upload"), flag("announce"), flag("announce-required")];
    if (!(await (flag("build", true) ? this.build() : this.adopt())) || !(await this.sign())) return false;
    const { manifest } = await inspect({ target: this.state.bundles[0]?.path ?? "" });
    if (this.state.tools.length === 0) this.state.tools = manifest?.tools ?? [];
    if (upload) await this.upload();
    return !announces || this.announce(mustAnnounce);
  }

  private record(step: string, { ok, diagnostics }: Outcome): boolean {
    this.state.diagnostics.push(...diagnostics);
    if (ok && !this.state.done.includes(step)) this.state.done.push(step);
    return ok;
  }

  private checks() {
    const set = input("set")
      ?.split(/\r?\n/)
      .map((line) => line.trim())
      .filter(Boolean);
    return {
      strict: flag("strict"),
      host: listInput("host"),
      ignore: listInput("ignore"),
      set,
      timeout: Number(input("timeout") ?? 60),
    };
  }

  private async build(): Promise<boolean> {
    const sea = listInput("sea")?.filter((word) => word !== "false");
    const result = await pack({
      ...this.checks(),
      directory: projectFolder(),
      outDir: projectFolder(),
      output: input("output"),
      manifest: input("manifest"),
      entry: input("entry"),
      icon: input("icon"),
      includeDev: flag("include-dev"),
      bundle: flag("bundle"),
      vendor: wantsVendoring(),
      sea: sea?.length ? sea.filter((word) => word !== "true") : undefined,
      nodeVersion: input("node-version"),
      mergeFrom: input("merge-from"),
      split: flag("split"),
      sync: flag("sync"),
      test: flag("test"),
    });
    Object.assign(this.state, { bundles: result.bundles, tools: result.tools ?? [] });
    return (
      this.record("packed", result) && (!flag("test") || this.record("tested", { ok: true, diagnostics: [] }))
    );
  }

  private async adopt(): Promise<boolean> {
    const given = input("bundle-path");
    if (given === undefined)
      throw usageError(
        "with build: false, the input bundle-path must name the bundle",
        "add it in the workflow",
      );
    const file = path.resolve(fs.existsSync(given) ? "." : projectFolder(), given);
    const bundles = [{ path: file, ...fileDigest(file) }];
    if (!this.record("validated", await validate({ ...this.checks(), paths: [file] }))) return false;
    this.state.bundles = bundles;
    if (!flag("test")) return true;
    const result = await test({ ...this.checks(), target: file });
    this.state.tools = result.tools;
    return this.record("tested", result);
  }

  private async sign(): Promise<boolean> {
    const { key, pkcs12, cert, signerCommand } = this.signing;
    if (!(key ?? pkcs12 ?? cert ?? signerCommand)) return true;
    // A secret that is missing, as in a fork's run, arrives empty. That must not give an unsigned release.
    if (!pkcs12 && !(cert && (key ?? signerCommand)))
      throw usageError(
        "signing needs cert with key or signer-command, or else pkcs12",
        "check that the secrets are set",
      );
    for (const bundle of this.state.bundles) {
      const result = await sign({ ...this.signing, bundle: bundle.path });
      if (!this.record("signed", result)) return false;
      Object.assign(bundle, result.bundles[0]);
    }
    return true;
  }

  private async upload(): Promise<void> {
    const release = eventRelease();
    if (!release) return void this.state.diagnostics.push(diagnostic("upload-skipped", {}));
    for (const bundle of this.state.bundles)
      this.state.diagnostics.push(...(await uploadAsset(release, bundle, this.token ?? "")));
    this.state.done.push("uploaded");
  }

  private async announce(isRequired: boolean): Promise<boolean> {
    let all = true;
    for (const bundle of this.state.bundles) {
      const { ok, diagnostics } = await announce({
        bundle: bundle.path,
        registry: input("announce-url"),
        os: input("platform-os"),
        arch: input("platform-arch"),
        assumed: { os: process.platform, arch: process.arch },
        onToken: maskInLog,
      });
      this.state.diagnostics.push(
        ...diagnostics.map((found) => (isRequired ? found : { ...found, severity: "warning" as const })),
      );
      all &&= ok;
    }
    if (all) this.state.done.push("announced");
    return all || !isRequired;
  }
}
