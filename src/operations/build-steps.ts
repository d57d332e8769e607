import type { Build } from "../runtimes/binary/discover.js";
import type { Bundle } from "../bundle/bundle.js";
import { subjectOf } from "../bundle/rule.js";
import { importsShip } from "../runtimes/node/rules/imports.js";
import { hasErrors } from "../diagnostics/diagnostic.js";
import { failure } from "../diagnostics/error.js";
import { schemaFindings } from "../manifest/schema-check.js";
import { seaTargets, type ExecutableOptions, type FoundBuilds } from "./executables.js";
import type { CheckOptions } from "./outcome.js";
import type { StartOptions } from "./start-server.js";

export interface BuildOptions extends StartOptions, CheckOptions, ExecutableOptions {
  /** Compiles a Node server with esbuild, inlining what is safe to inline. */
  bundle?: boolean;
  /** Installs a Python server's dependencies into the bundle. */
  vendor?: boolean;
  /** Starts the server, and brings the packed manifest up to date with it. */
  sync?: boolean;
}

/** A missing import is easier to place, and to explain, in the author's own files than in compiled code. */
function withImportFaults(bundle: Bundle): Bundle {
  const findings = [...importsShip(subjectOf(bundle))];
  return hasErrors(findings) ? bundle.with({ findings }) : bundle;
}

/** Runs the steps that were asked for, each loaded only then. A step is skipped once the bundle has an error. */
export async function applyBuildSteps(
  source: Bundle,
  options: BuildOptions,
  scratch: () => string,
  found?: FoundBuilds,
): Promise<Bundle> {
  const { sea, onProgress } = options;
  const builds: Build[] = [...(found?.builds ?? [])];
  let bundle = found ? source.with({ findings: found.findings }) : source;
  const step = async (wanted: unknown, work: () => Bundle | Promise<Bundle>, task?: string) => {
    if (!wanted) return;
    const faults = [...schemaFindings(bundle.document.value), ...bundle.findings].filter(
      ({ code }) => !options.ignore?.includes(code),
    );
    if (hasErrors(faults)) return;
    if (task) onProgress?.(task);
    bundle = await work();
  };
  const sync = async () => {
    const synced = await (await import("./sync.js")).syncedBundle(bundle, options);
    return synced.bundle.with({ findings: synced.findings });
  };

  await step(options.bundle || sea, () => withImportFaults(bundle));
  await step(
    options.bundle && !sea,
    async () => (await import("../runtimes/node/compile/bundle-server.js")).bundleServer(bundle),
    "Compiling",
  );
  await step(
    options.vendor,
    async () => (await import("../runtimes/python/vendor/vendor.js")).vendor(bundle, scratch()),
    "Installing Python packages",
  );
  // The executables may all be for other machines, while the Node server runs on this one.
  await step(options.sync && sea, sync);
  await step(sea, async () => {
    const { buildExecutables } = await import("../runtimes/node/sea/sea.js");
    const targets = seaTargets(options);
    const taken = builds.flatMap((build) => build.targets).find((target) => targets.includes(target));
    if (taken)
      throw failure("duplicate-target", {
        target: taken,
        first: "one from --sea",
        second: "one from --merge-from",
      });
    const built = await buildExecutables(bundle, scratch(), {
      targets,
      nodeVersion: options.nodeVersion?.replace(/^v/, ""),
      onProgress,
    });
    builds.push(...(built?.builds ?? []));
    return built?.bundle ?? bundle;
  });
  await step(builds.length > 0, async () => {
    const { mergeBuilds, emulationNotes } = await import("../runtimes/binary/merge.js");
    const merged = mergeBuilds(bundle, builds);
    return options.split ? merged : merged.with({ findings: emulationNotes(merged) });
  });
  await step(options.sync && !sea, sync);
  return bundle;
}
