import type { Bundle } from "../bundle/bundle.js";
import { readMergeRecord } from "../bundle/merge-record.js";
import { claimedPlatforms } from "../manifest/launch.js";

/** The one system and CPU that a bundle is for, with "any" where it serves several. Undefined where it does not say. */
export function bundlePlatform(bundle: Bundle, fileName: string): { os?: string; arch?: string } {
  const claimed = claimedPlatforms(bundle.manifest);
  const only = (values: (string | undefined)[]) => (new Set(values).size === 1 ? values[0] : "any");
  const record = readMergeRecord(bundle);
  if (record) {
    const cpus = Object.keys(record.programs).map((target) => target.split("-")[1]);
    return { os: only(claimed), arch: bundle.manifest.server.type === "binary" ? only(cpus) : "any" };
  }
  const [, os, arch] = /-(darwin|linux|win32)-(x64|arm64)\.mcpb$/.exec(fileName) ?? [];
  return { os: os ?? (claimed.length === 1 ? claimed[0] : undefined), arch };
}
