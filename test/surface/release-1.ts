// Uses every type, option and result field of the first release. It is compiled, and never run.
import * as mcpb from "mcpb-toolchain";

type Is<Wanted, Actual extends Wanted> = Actual;
const onProgress: mcpb.Progress = (task: string, fraction?: number) => void [task, fraction];
const checks: mcpb.CheckOptions = { strict: true, host: "mpak", ignore: ["name-style"] };
const start = { set: ["a=b"], timeout: 1, onProgress };
const text: string = "";

export function outcome({
  ok,
  diagnostics,
}: mcpb.Outcome): [boolean, mcpb.Code, mcpb.Severity, ...unknown[]] {
  const found: mcpb.Diagnostic = diagnostics[0];
  const { code, severity, message, hint, file, line, column, detail, excerpt } = found;
  return [ok, code, severity, message.length, hint.length, file?.length, line, column, detail, excerpt?.text];
}

export async function packing(): Promise<unknown[]> {
  const options: mcpb.PackOptions = {
    ...checks,
    ...start,
    host: [text],
    directory: text,
    output: text,
    outDir: text,
    manifest: text,
    entry: text,
    icon: text,
    includeDev: true,
    deterministic: false,
    dryRun: true,
    stageOnly: false,
    bundle: true,
    vendor: true,
    sea: [text],
    nodeVersion: text,
    mergeFrom: text,
    split: true,
    sync: true,
    test: true,
  };
  const packed: mcpb.PackResult = await mcpb.pack(options);
  const merge: mcpb.MergeOptions = { ...checks, binaries: text, target: text, output: text, outDir: text };
  const merged: mcpb.PackResult = await mcpb.mergeFrom({ ...merge, split: true, onProgress });
  const { path, sha256, size, files }: mcpb.WrittenBundle = merged.bundles[0];
  const cleaned: mcpb.CleanResult = await mcpb.clean({ bundle: text, onProgress });
  const unpack: mcpb.UnpackOptions = { bundle: text, directory: text, force: true, onProgress };
  const unpacked: mcpb.UnpackResult = await mcpb.unpack(unpack);
  return [
    [outcome(packed), await mcpb.pack(), await mcpb.pack({ sea: true }), path, sha256, size + files],
    [packed.files?.[0].size, packed.leftOut?.[0].path, packed.leftOut?.[0].reason.length, packed.staged],
    [packed.server?.name, packed.tools?.[0].description, packed.prompts, packed.resources, packed.call?.text],
    [cleaned.bundles[0].path, cleaned.removed.join(), cleaned.fixes.join(), cleaned.sizeBefore],
    [unpacked.directory?.length, unpacked.files?.toFixed()],
  ];
}

export async function checking(): Promise<unknown[]> {
  const validate: mcpb.ValidateOptions = { ...checks, paths: [text], fix: true };
  const { checked, fixes }: mcpb.ValidateResult = await mcpb.validate(validate);
  const kind: "project" | "bundle" | "manifest" = checked[0].kind;
  const inspect: mcpb.InspectOptions = { target: text, files: true };
  const seen: mcpb.InspectResult = await mcpb.inspect(inspect);
  const platform: mcpb.Platform | undefined = seen.launch?.[0].platform;
  const { codes }: mcpb.ExplainResult = mcpb.explain({ code: text });
  return [
    [await mcpb.validate(), kind, checked[0].path, checked[0].ok, fixes[0].file, fixes[0].change],
    [platform, seen.manifest?.name, seen.launch?.[0].env.A, seen.filesystemAccess, seen.signature?.status],
    [
      seen.sha256,
      seen.size,
      seen.unpackedSize,
      seen.fileCount,
      seen.weights?.[0].name,
      seen.files?.[0].executable,
    ],
    [mcpb.explain().ok, codes[0].code, codes[0].severity, codes[0].effect, codes[0].hint],
  ];
}

export async function serving(): Promise<unknown[]> {
  const test: mcpb.TestOptions = {
    ...start,
    strict: true,
    ignore: [text],
    target: text,
    call: text,
    args: { a: 1 },
  };
  const tested: mcpb.TestResult = await mcpb.test(test);
  const run: mcpb.RunOptions = { target: text, set: [text], onStart: (signal) => signal("SIGTERM") };
  const { exitCode }: mcpb.RunResult = await mcpb.run(run);
  const sync: mcpb.SyncOptions = { ...start, host: text, directory: text, check: true, vendor: true };
  const { changes }: mcpb.SyncResult = await mcpb.sync(sync);
  return [
    [tested.server?.version, tested.tools[0].name, tested.prompts?.[0], tested.resources?.[0]],
    [tested.call?.tool, tested.call?.result.content, exitCode?.toFixed(), changes.join(), await mcpb.sync()],
  ];
}

export async function starting(): Promise<unknown[]> {
  const options: mcpb.InitOptions = {
    directory: text,
    template: "node",
    manifestVersion: text,
    force: true,
    ask: async ({ message, default: fallback, choices, check }) =>
      check?.(message) ?? fallback ?? choices?.[0].value ?? "",
  };
  const { directory, files, manifest, next }: mcpb.InitResult = await mcpb.init(options);
  const config: mcpb.McpConfig | undefined = manifest?.server.mcp_config;
  const setting: mcpb.Setting | undefined = manifest?.user_config?.a;
  return [await mcpb.init(), directory, files.join(), next.join(), config?.command, setting?.sensitive];
}

export async function signing(): Promise<unknown[]> {
  const sign: mcpb.SignOptions = {
    bundle: text,
    cert: text,
    key: Buffer.alloc(0),
    intermediate: [text, Buffer.alloc(0)],
    selfSigned: true,
    pkcs12: text,
    signerCommand: text,
    passphrase: text,
    askPassphrase: async () => text,
  };
  const signed: mcpb.SignResult = await mcpb.sign(sign);
  const unsigned: mcpb.SignResult = mcpb.unsign({ bundle: text });
  const verify: mcpb.VerifyOptions = { bundle: text, ca: [text], fingerprint: [text] };
  const verified: mcpb.VerifyResult = await mcpb.verify(verify);
  const report: mcpb.SignatureReport | undefined = verified.signature;
  return [
    [signed.bundles[0].sha256, signed.signature?.fingerprint, signed.keyFile, unsigned.wasSigned],
    [report?.status, report?.reason, report?.signer, report?.issuer, report?.selfSigned, report?.validTo],
  ];
}

export async function publishing(): Promise<unknown[]> {
  const entry: mcpb.ServerJsonOptions = {
    bundles: [text],
    output: text,
    url: text,
    name: text,
    description: text,
  };
  const { serverJson }: mcpb.ServerJsonResult = await mcpb.serverJson(entry);
  const announce: mcpb.AnnounceOptions = {
    bundle: text,
    registry: text,
    tag: text,
    os: text,
    arch: text,
    assumed: { os: text, arch: text },
    dryRun: true,
    retryPause: 1,
    onToken: (token: string) => void token,
    onProgress,
  };
  const { announced, request, response }: mcpb.AnnounceResult = await mcpb.announce(announce);
  return [serverJson?.name, announced, request?.url, request?.body.artifact.sha256, response];
}

export async function official(manifest: Is<mcpb.Manifest, mcpb.McpbManifestAny>): Promise<unknown[]> {
  const done: boolean[] = [
    await mcpb.packExtension({ extensionPath: text, outputPath: text, silent: true }),
    await mcpb.unpackExtension({ mcpbPath: text, outputDir: text, silent: true }),
    mcpb.validateManifest(text),
  ];
  const folders = { extensionPath: text, systemDirs: { HOME: text }, pathSeparator: text };
  const config = await mcpb.getMcpConfigForManifest({ ...folders, manifest, userConfig: { a: [text] } });
  mcpb.signMcpbFile(text, text, text, [text]);
  mcpb.unsignMcpbFile(text);
  const { status, publisher, valid_to }: mcpb.McpbSignatureInfo = await mcpb.verifyMcpbFile(text);
  return [done, config?.args, status, publisher, valid_to, new mcpb.McpbError([]).diagnostics];
}
