import type { Bundle } from "../bundle/bundle.js";
import { startSaving, type SaveOptions } from "../bundle/save.js";
import { checkBundle } from "../check/check.js";
import { packedSizeFindings } from "../check/size.js";
import { diagnostic, type Finding } from "../diagnostics/diagnostic.js";
import { failure } from "../diagnostics/error.js";
import { isSignedFile } from "../signature/presence.js";
import { AtomicFile } from "../support/atomic-file.js";
import { FileContent } from "../support/content.js";
import { displayPath, isFile } from "../support/files.js";
import { sha256Of } from "../support/hash.js";
import { Compressor } from "../zip/compressor.js";
import { hostsOf, judge, type CheckOptions } from "./outcome.js";

export interface WrittenBundle {
  /** Absolute. */
  path: string;
  sha256: string;
  size: number;
  files: number;
}

export interface WriteOptions extends CheckOptions, SaveOptions {
  /** One that was started early. */
  compressor?: Compressor;
  /** Replaces the usual rules. */
  check?: (bundle: Bundle) => Finding[];
  /** A further check, which runs only if the rules pass. */
  gate?: (bundle: Bundle) => Promise<Finding[]>;
}

/** An archive that is whole, but not yet in its place. */
export interface PendingBundle {
  written: WrittenBundle;
  output: AtomicFile;
}

/**
 * Checks a bundle while it is being compressed. With a path, and if it passes, the archive is left pending.
 * Without one the archive is only measured, since some limits are on its size.
 */
export async function checkAndCompress(bundle: Bundle, path: string | undefined, options: WriteOptions) {
  const hosts = hostsOf(options);
  const compressor = options.compressor ?? new Compressor();
  let output: AtomicFile | undefined;
  let pending: PendingBundle | undefined;
  try {
    const save = await startSaving(bundle, compressor, options);
    const findings = options.check?.(bundle) ?? checkBundle(bundle, hosts);
    const passes = () => judge(findings, bundle, options).ok;
    if (options.gate && passes()) findings.push(...(await options.gate(bundle)));
    if (!passes()) return { findings };

    output = path === undefined ? undefined : new AtomicFile(path);
    const size = await save(output ?? { write() {} });
    findings.push(...packedSizeFindings(bundle, size, hosts));
    if (output && path !== undefined && passes()) {
      pending = {
        output,
        written: { path, sha256: sha256Of(output.descriptor, size), size, files: bundle.entries.length },
      };
    }
    return { findings, pending };
  } finally {
    compressor.close();
    if (!pending) output?.discard();
  }
}

/** `pack . manifest.json` is an easy slip for `pack -m manifest.json`. */
function refuseToReplaceSource(path: string): void {
  const file = displayPath(path);
  if (
    /\.(mcpb|dxt)$/i.test(path) ||
    !isFile(path) ||
    /^(PK)?$/.test(new FileContent(path).head(2).toString())
  )
    return;
  throw failure(
    "would-overwrite",
    { file },
    { file, hint: "it is not a bundle: name an output that ends in .mcpb" },
  );
}

/** Writes all of the bundles, or none. */
export async function writeBundles(targets: { bundle: Bundle; path: string }[], options: WriteOptions) {
  const pending: PendingBundle[] = [];
  const findings: Finding[] = [];
  for (const { path } of targets) refuseToReplaceSource(path);
  try {
    for (const [index, { bundle, path }] of targets.entries()) {
      const result = await checkAndCompress(
        bundle,
        path,
        index === 0 ? options : { ...options, compressor: undefined },
      );
      findings.push(...result.findings);
      if (result.pending) pending.push(result.pending);
    }
    const outcome = judge(findings, targets[0]?.bundle, options);
    if (!outcome.ok) return { ...outcome, bundles: [] };
    const sources = targets.flatMap(({ bundle }) => bundle.archive ?? []);
    const touched = new Set([
      ...sources.map(({ file }) => file),
      ...targets.map(({ path }) => displayPath(path)),
    ]);
    const lost = [...touched]
      .filter(isSignedFile)
      .map((file) => diagnostic("signature-removed", { file }, { file }));
    // This is news rather than a fault, so it fails nothing under --strict.
    outcome.diagnostics.push(...judge(lost, undefined, options).diagnostics);
    // Windows cannot replace a file that is open.
    for (const archive of sources) archive.close();
    for (const { output } of pending) output.commit();
    return { ...outcome, bundles: pending.map(({ written }) => written) };
  } finally {
    for (const { output } of pending) output.discard();
  }
}
