// The exports of @anthropic-ai/mcpb that release scripts use, over our own operations.
import path from "node:path";
import { McpbError } from "./diagnostics/error.js";
import { MANIFEST_FILE } from "./manifest/document.js";
import {
  fillArguments,
  fillEnv,
  fillText,
  hostVariables,
  unsetSettings,
  type SettingValues,
} from "./manifest/fill.js";
import type { Manifest, McpConfig } from "./manifest/types.js";
import type { Outcome } from "./operations/results.js";
import { signNow, unsign } from "./operations/sign.js";
import { validateManifestFile } from "./operations/validate-manifest.js";
import { packSummary } from "./report/packing.js";
import { render } from "./report/render.js";
import { noPaint } from "./report/style.js";
import { unpackSummary } from "./report/summaries.js";
import { isFolder } from "./support/files.js";

export type McpbManifestAny = Manifest;

/** These functions give only a boolean, so the reasons are printed. */
function tell(outcome: Outcome, summary: string[], silent = false): boolean {
  if (!silent)
    (outcome.ok ? process.stdout : process.stderr).write(render(outcome, "text", summary, noPaint));
  return outcome.ok;
}

export async function packExtension({
  extensionPath,
  outputPath,
  silent,
}: {
  extensionPath: string;
  outputPath?: string;
  silent?: boolean;
}): Promise<boolean> {
  const { pack } = await import("./operations/pack.js");
  const result = await pack({
    directory: extensionPath,
    output: outputPath ?? `${path.basename(path.resolve(extensionPath))}.mcpb`,
  });
  return tell(result, packSummary(result), silent);
}

export async function unpackExtension({
  mcpbPath,
  outputDir,
  silent,
}: {
  mcpbPath: string;
  outputDir?: string;
  silent?: boolean;
}): Promise<boolean> {
  const { unpack } = await import("./operations/unpack.js");
  const result = await unpack({ bundle: mcpbPath, directory: outputDir, force: true });
  return tell(result, unpackSummary(result), silent);
}

export function validateManifest(inputPath: string): boolean {
  return tell(
    validateManifestFile(isFolder(inputPath) ? path.join(inputPath, MANIFEST_FILE) : inputPath),
    [],
  );
}

export function getMcpConfigForManifest(options: {
  manifest: Manifest;
  extensionPath: string;
  systemDirs: Record<string, string>;
  userConfig: SettingValues;
  pathSeparator: string;
}): Promise<McpConfig | undefined> {
  const { manifest, extensionPath, systemDirs = {}, userConfig = {}, pathSeparator } = options;
  const base = (manifest as Partial<Manifest>).server?.mcp_config;
  if (!base || unsetSettings(manifest, userConfig).length > 0) return Promise.resolve(undefined);
  const variables = hostVariables(manifest, extensionPath, pathSeparator, systemDirs, userConfig);
  const override = base.platform_overrides?.[process.platform];
  const [args, env] = [override?.args ?? base.args, override?.env ?? base.env];
  return Promise.resolve({
    command: fillText(override?.command || base.command, variables),
    ...(args && { args: fillArguments(args, variables) }),
    ...(env && { env: fillEnv(env, variables) }),
  });
}

export function signMcpbFile(
  mcpbPath: string,
  certPath: string,
  keyPath: string,
  intermediates?: string[],
): void {
  signNow({ bundle: mcpbPath, cert: certPath, key: keyPath, intermediate: intermediates });
}

export function unsignMcpbFile(mcpbPath: string): void {
  const { ok, diagnostics } = unsign({ bundle: mcpbPath });
  if (!ok) throw new McpbError(diagnostics);
}

export interface McpbSignatureInfo {
  status: "signed" | "self-signed" | "unsigned";
  publisher?: string;
  issuer?: string;
  valid_from?: string;
  valid_to?: string;
  fingerprint?: string;
}

export async function verifyMcpbFile(mcpbPath: string): Promise<McpbSignatureInfo> {
  const { verify } = await import("./operations/verify.js");
  const { signature, diagnostics } = await verify({ bundle: mcpbPath });
  if (!signature) throw new McpbError(diagnostics);
  const {
    status,
    selfSigned,
    signer: publisher,
    issuer,
    validFrom: valid_from,
    validTo: valid_to,
    fingerprint,
  } = signature;
  if (status !== "trusted" && !selfSigned) return { status: "unsigned" };
  return {
    status: status === "trusted" ? "signed" : "self-signed",
    publisher,
    issuer,
    valid_from,
    valid_to,
    fingerprint,
  };
}
