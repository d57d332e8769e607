import path from "node:path";
import type { Bundle } from "../bundle/bundle.js";
import { replaceFolder } from "../bundle/extract.js";
import { reasonFor, type Cause } from "../bundle/omission.js";
import { failure } from "../diagnostics/error.js";
import { bundleStem, fillFileName } from "../manifest/file-name.js";
import { isStagedFolder } from "../project/staged-folder.js";
import { displayPath, isInside, statOf } from "../support/files.js";
import { judge, type Outcome } from "./outcome.js";
import { namedOutput, outputFolder, type OutputOptions } from "./output-path.js";
import { checkAndCompress, writeBundles, type WriteOptions, type WrittenBundle } from "./write-bundle.js";

export interface DeliveryOptions extends OutputOptions {
  /** Lists what would ship, and writes nothing. */
  dryRun?: boolean;
  /** Writes a folder instead of an archive. */
  stageOnly?: boolean;
}

export interface Delivery extends Outcome {
  bundles: WrittenBundle[];
  /** With `dryRun`. */
  files?: { path: string; size: number }[];
  leftOut?: { path: string; reason: string; cause: Cause }[];
  /** With `stageOnly`: the folder. */
  staged?: string;
}

async function stage(bundle: Bundle, options: DeliveryOptions & WriteOptions): Promise<string> {
  const folder = path.join(outputFolder(options), bundleStem(bundle.manifest));
  const holdsProject =
    (bundle.origin.kind === "project" && isInside(folder, bundle.origin.root)) ||
    statOf(path.join(folder, ".git"));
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

/** Checks a bundle, and writes it in the form that was asked for. With `parts`, those are written in its place. */
export async function deliver(
  bundle: Bundle,
  options: DeliveryOptions & WriteOptions,
  parts?: { target: string; bundle: Bundle }[],
): Promise<Delivery> {
  if (!options.dryRun && !options.stageOnly) {
    const named = namedOutput({
      ...options,
      output: options.output && fillFileName(options.output, bundle.manifest),
    });
    const stem =
      named?.replace(/\.mcpb$/, "") ?? path.join(outputFolder(options), bundleStem(bundle.manifest));
    const split = parts?.map((part) => ({ bundle: part.bundle, path: `${stem}-${part.target}.mcpb` }));
    return writeBundles(split ?? [{ bundle, path: named ?? `${stem}.mcpb` }], options);
  }
  const outcome = judge((await checkAndCompress(bundle, undefined, options)).findings, bundle, options);
  if (!options.dryRun)
    return { ...outcome, bundles: [], staged: outcome.ok ? await stage(bundle, options) : undefined };
  const files = bundle.entries.map((entry) => ({ path: entry.path, size: entry.content.size }));
  return {
    ...outcome,
    bundles: [],
    files,
    leftOut: bundle.leftOut.map(({ path, cause }) => ({ path, reason: reasonFor(cause), cause })),
  };
}
