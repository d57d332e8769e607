import type { Bundle } from "../bundle/bundle.js";
import { readMergeRecord } from "../bundle/merge-record.js";
import { bundleFromArchive, refuseUnsafe } from "../bundle/open.js";
import type { SaveOptions } from "../bundle/save.js";
import { collectProject, type ProjectOptions } from "../pipeline/collect.js";
import { temporaryFolder, type TemporaryFolder } from "../support/cleanup.js";
import { isFile } from "../support/files.js";
import { Compressor } from "../zip/compressor.js";
import { applyBuildSteps, type BuildOptions } from "./build-steps.js";
import { deliver, type Delivery, type DeliveryOptions } from "./deliver.js";
import { checkExecutableOptions, findBuilds, type FoundBuilds } from "./executables.js";
import { attempt, hostsOf, usageError, type CheckOptions } from "./outcome.js";
import { namedOutput } from "./output-path.js";
import { withArchive } from "./target.js";
import type { ServerReport } from "./test.js";

export interface PackOptions extends ProjectOptions, SaveOptions, DeliveryOptions, BuildOptions {
  /** The project's folder. It is the current one by default. */
  directory?: string;
  /** Starts the bundle, and writes it only if it passes. */
  test?: boolean;
}

export interface MergeOptions
  extends CheckOptions, Pick<PackOptions, "output" | "outDir" | "split" | "onProgress"> {
  /** The folder that holds `<target>/<executable>`. */
  binaries: string;
  /** A project's folder, or a bundle. The default is the current folder. A bundle is changed in place, unless an output is given. */
  target?: string;
}

export type PackResult = Delivery & Partial<ServerReport>;

async function buildAndDeliver(
  load: (compressor: Compressor) => Bundle,
  options: PackOptions,
  found?: FoundBuilds,
): Promise<PackResult> {
  const compressor = new Compressor();
  let scratch: TemporaryFolder | undefined;
  try {
    const bundle = await applyBuildSteps(
      load(compressor),
      options,
      () => (scratch ??= temporaryFolder()).path,
      found,
    );
    const parts =
      options.split && readMergeRecord(bundle)
        ? (await import("../runtimes/binary/merge.js")).splitByTarget(bundle)
        : undefined;
    // Of several bundles, only this machine's can be started.
    const testable = parts?.find(({ target }) => target === `${process.platform}-${process.arch}`)?.bundle;
    let report: ServerReport | undefined;
    const gate = async (candidate: Bundle) => {
      if (testable && candidate !== testable) return [];
      const tested = await (await import("./test.js")).testBundle(candidate, options);
      report = tested.report;
      return tested.findings;
    };
    return {
      ...(await deliver(bundle, { ...options, compressor, gate: options.test ? gate : undefined }, parts)),
      ...report,
    };
  } finally {
    compressor.close();
    scratch?.remove();
  }
}

/** Builds a bundle from a project, and writes it only if every check passes. */
export function pack(options: PackOptions = {}): Promise<PackResult> {
  return attempt<PackResult>({ bundles: [] }, () => {
    const { directory = ".", mergeFrom: binaries } = options;
    hostsOf(options);
    checkExecutableOptions(options);
    if (options.split && options.stageOnly)
      throw usageError("--split writes archives, and --stage-only writes none", "choose one");
    const found = binaries === undefined ? undefined : findBuilds(binaries, directory);
    const output = namedOutput(options);
    const reserved = { ...found?.reserved, ...(output && { [output]: { kind: "output" as const } }) };
    const load = (compressor: Compressor) => collectProject(directory, options, { reserved, compressor });
    return buildAndDeliver(load, options, found);
  });
}

/** Adds executables for several platforms to a project's bundle, or to an existing bundle. */
export function mergeFrom({ binaries, target = ".", ...options }: MergeOptions): Promise<PackResult> {
  if (!isFile(target)) return pack({ ...options, directory: target, mergeFrom: binaries });
  return attempt<PackResult>({ bundles: [] }, () =>
    withArchive(target, (archive) => {
      hostsOf(options);
      refuseUnsafe(archive);
      const output = options.output ?? (options.split || options.outDir !== undefined ? undefined : target);
      return buildAndDeliver(
        () => bundleFromArchive(archive),
        { ...options, output },
        findBuilds(binaries, "."),
      );
    }),
  );
}
