import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { codesOf, json, packed, project, readZip, sha256, testWith, tree } from "../helpers/index.js";
import { issue, openssl } from "../helpers/pki.js";

testWith("openssl").each(["DER", "PEM", "DER -noattr"])(
  "a CMS in %s goes through the two steps, and one for another file is refused",
  async (form) => {
    const folder = tree({ "a.mcpb": fs.readFileSync((await packed(project())).file) });
    const bundle = path.join(folder, "a.mcpb");
    const before = sha256(bundle);
    issue(folder, "me", { rsa: true });
    const signAs = (input) =>
      openssl(
        folder,
        `cms -sign -binary -md sha256 -in ${input} -signer me.pem -inkey me.key -out cms -outform ${form}`,
      );
    const sign = async (...flags) => codesOf(await json(folder, ["sign", "a.mcpb", ...flags]));

    expect([await sign("--prepare", "bytes"), await sign("--prepare", "bytes")]).toEqual([[], []]);
    expect([await sign("--prepare", "a.mcpb", "--force"), await sign("--prepare", "me.key")]).toEqual([
      ["would-overwrite"],
      ["would-overwrite"],
    ]);
    signAs("a.mcpb");
    expect([await sign("--signature", "cms"), await sign("--signature", "me.pem")]).toEqual([
      ["signature-invalid"],
      ["signature-invalid"],
    ]);
    expect(sha256(bundle)).toBe(before);

    signAs("bytes");
    expect(await sign("--signature", "cms")).toEqual([]);
    expect((await json(folder, ["verify", "a.mcpb", "--ca", "me.pem"])).signature.status).toBe("trusted");
    expect(Object.keys(await readZip(bundle))).toContain("manifest.json");
  },
);
