import type { Bundle } from "../bundle/bundle.js";
import { importsShip } from "../check/rules/imports.js";
import { hasErrors } from "../diagnostics/diagnostic.js";
import { schemaFindings } from "../manifest/schema-check.js";
import type { StartOptions } from "./start-server.js";
import type { CheckOptions } from "./outcome.js";

export interface BuildOptions extends StartOptions, CheckOptions {
  /** Compiles a Node server with esbuild, inlining what is safe to inline. */
  bundle?: boolean;
  /** Installs a Python server's dependencies into the bundle. */
  vendor?: boolean;
  /** Starts the server, and brings the packed manifest up to date with it. */
  sync?: boolean;
}

/** A missing import is easier to place, and to explain, in the author's own files than in compiled code. */
function withImportFaults(bundle: Bundle): Bundle {
  const findings = [...importsShip({ bundle, manifest: bundle.manifest, hasFiles: true, hosts: [] })];
  return hasErrors(findings) ? bundle.with({ findings }) : bundle;
}

/** Runs the steps that were asked for, each loaded only then. A step is skipped once the bundle has an error. */
export async function applyBuildSteps(
  source: Bundle,
  options: BuildOptions,
  scratch: () => string,
): Promise<Bundle> {
  let bundle = source;
  const step = async (wanted: unknown, task: string | undefined, work: () => Bundle | Promise<Bundle>) => {
    if (!wanted) return;
    const faults = [...schemaFindings(bundle.document.value), ...bundle.findings].filter(
      ({ code }) => !options.ignore?.includes(code),
    );
    if (hasErrors(faults)) return;
    if (task) options.onProgress?.(task);
    bundle = await work();
  };
  await step(options.bundle, undefined, () => withImportFaults(bundle));
  await step(options.bundle, "Compiling", async () =>
    (await import("../build/bundle-server.js")).bundleServer(bundle),
  );
  await step(options.vendor, "Installing Python packages", async () =>
    (await import("../build/vendor.js")).vendor(bundle, scratch()),
  );
  await step(options.sync, undefined, async () => {
    const synced = await (await import("./sync.js")).syncedBundle(bundle, options);
    return synced.bundle.with({ findings: synced.findings });
  });
  return bundle;
}
