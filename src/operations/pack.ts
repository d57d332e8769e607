import path from "node:path";
import type { Bundle, Omission } from "../bundle/bundle.js";
import { replaceFolder } from "../bundle/extract.js";
import type { SaveOptions } from "../bundle/save.js";
import { failure } from "../diagnostics/error.js";
import { bundleStem } from "../manifest/file-name.js";
import { collectProject, type ProjectOptions } from "../project/collect.js";
import { isStagedFolder } from "../project/staged-folder.js";
import { temporaryFolder, type TemporaryFolder } from "../support/cleanup.js";
import { displayPath, isInside, statOf } from "../support/files.js";
import { Compressor } from "../zip/compressor.js";
import { applyBuildSteps, type BuildOptions } from "./build-steps.js";
import { attempt, hostsOf, judge, type CheckOptions, type Outcome } from "./outcome.js";
import { namedOutput, outputFolder, outputPath, type OutputOptions } from "./output-path.js";
import type { ServerReport } from "./test.js";
import { checkAndCompress, writeBundles, type WriteOptions, type WrittenBundle } from "./write-bundle.js";

export interface PackOptions extends ProjectOptions, CheckOptions, SaveOptions, OutputOptions, BuildOptions {
  /** The project's folder. It is the current one by default. */
  directory?: string;
  /** Lists what would ship, and writes nothing. */
  dryRun?: boolean;
  /** Writes a folder instead of an archive. */
  stageOnly?: boolean;
  /** Starts the bundle, and writes it only if it passes. */
  test?: boolean;
}

export interface PackResult extends Outcome, Partial<ServerReport> {
  bundles: WrittenBundle[];
  /** With `dryRun`. */
  files?: { path: string; size: number }[];
  leftOut?: Omission[];
  /** With `stageOnly`: the folder. */
  staged?: string;
}

async function stage(bundle: Bundle, options: PackOptions): Promise<string> {
  const folder = path.join(outputFolder(options), bundleStem(bundle.manifest));
  const holdsProject =
    isInside(folder, path.resolve(options.directory ?? ".")) || statOf(path.join(folder, ".git"));
  if (statOf(folder) && (holdsProject || !isStagedFolder(folder))) {
    const file = displayPath(folder);
    throw failure(
      "would-overwrite",
      { file },
      { file, hint: "it is not a staged bundle: move it away, or choose another place with -o" },
    );
  }
  await replaceFolder(bundle.entries, folder, options.onProgress);
  return folder;
}

async function deliver(bundle: Bundle, options: PackOptions & WriteOptions): Promise<PackResult> {
  if (!options.dryRun && !options.stageOnly) {
    return writeBundles([{ bundle, path: outputPath(options, bundleStem(bundle.manifest)) }], options);
  }
  const outcome = judge((await checkAndCompress(bundle, undefined, options)).findings, bundle, options);
  if (!options.dryRun)
    return { ...outcome, bundles: [], staged: outcome.ok ? await stage(bundle, options) : undefined };
  const files = bundle.entries.map((entry) => ({ path: entry.path, size: entry.content.size }));
  return { ...outcome, bundles: [], files, leftOut: [...bundle.leftOut] };
}

/** Builds a bundle from a project, and writes it only if every check passes. */
export function pack(options: PackOptions = {}): Promise<PackResult> {
  return attempt<PackResult>({ bundles: [] }, async () => {
    hostsOf(options);
    const compressor = new Compressor();
    let scratch: TemporaryFolder | undefined;
    try {
      const output = namedOutput(options);
      const project = collectProject(
        options.directory ?? ".",
        options,
        output ? { [output]: "it is the output" } : {},
      );
      const bundle = await applyBuildSteps(project, options, () => (scratch ??= temporaryFolder()).path);
      let report: ServerReport | undefined;
      const gate = async (candidate: Bundle) => {
        const tested = await (await import("./test.js")).testBundle(candidate, options);
        report = tested.report;
        return tested.findings;
      };
      return {
        ...(await deliver(bundle, { ...options, compressor, gate: options.test ? gate : undefined })),
        ...report,
      };
    } finally {
      compressor.close();
      scratch?.remove();
    }
  });
}
