import { deflateRawSync } from "node:zlib";
import { textEntry, type Bundle, type Entry } from "../../../bundle/bundle.js";
import { diagnostic } from "../../../diagnostics/diagnostic.js";
import { setEntryPoint } from "../../../manifest/entry-point.js";
import { launches } from "../../../manifest/launch.js";
import { launchFiles } from "../../../manifest/launch-files.js";
import { relaunch } from "../../../manifest/relaunch.js";
import type { Manifest } from "../../../manifest/types.js";
import { BUNDLE_ROOT } from "../../../manifest/variables.js";
import type { Control } from "../../../support/control.js";
import { LEVEL } from "../../../zip/batches.js";
import { CENTRAL, LOCAL } from "../../../zip/format.js";
import { compileServer } from "./compile.js";
import { locator } from "./link.js";
import { needsCompiling } from "./sources.js";

const PRELOAD = /^(-r|--(require|import|loader|experimental-loader))(=|$)/;
const PRELUDES = {
  esm: `import { createRequire as __mcpb_createRequire } from "node:module";
const require = __mcpb_createRequire(import.meta.url);
${locator('require("node:url").fileURLToPath(new URL(".", import.meta.url))')}`,
  cjs: locator("__dirname"),
};

function packedSize({ path, content }: Entry): number {
  const data =
    content.disk && content.size > 2 ** 24
      ? content.size / 4
      : deflateRawSync(content.read(), { level: LEVEL }).length;
  return Math.min(data, content.size) + LOCAL.length + CENTRAL.length + 2 * Buffer.byteLength(path);
}

/** Compresses only as much of what was removed as it takes to tell. */
function isSmaller(after: Bundle, before: Bundle): boolean {
  const differing = (bundle: Bundle, other: Bundle) =>
    bundle.entries.filter((entry) => other.get(entry.path) !== entry);
  let growth = differing(after, before).reduce((sum, entry) => sum + packedSize(entry), 0);
  return differing(before, after).some((entry) => (growth -= packedSize(entry)) <= 0);
}

function pointAt(manifest: Manifest, output: string, dropFlags: boolean): void {
  const runsNode = launches(manifest).every((launch) =>
    launchFiles(launch).some(({ runner }) => runner === "node"),
  );
  if (runsNode && !dropFlags) setEntryPoint(manifest, output);
  else relaunch(manifest, output, () => "node", [`${BUNDLE_ROOT}/${output}`]);
}

/** `pack --bundle`: the server as one file, with only what must stay on disk beside it. Undefined if there is no script. */
export async function bundleServer(bundle: Bundle, control: Control): Promise<Bundle | undefined> {
  const compiled = await compileServer(bundle, control);
  if (!compiled) return undefined;
  const { entry, output, format, code, rest } = compiled;
  const asItWas = (reason: string) =>
    bundle.with({ findings: [diagnostic("kept-whole", { name: "everything", reason })] });
  const preloads = launches(bundle.manifest).some(({ args }) => args.some(({ text }) => PRELOAD.test(text)));
  if (preloads && !needsCompiling(entry)) return asItWas("the launch command preloads a module");

  const added = code === undefined ? [] : [textEntry(output, PRELUDES[format] + code)];
  const built = rest
    .with({ entries: [...rest.entries, ...added] })
    .withManifest((manifest) => pointAt(manifest, output, preloads));
  if (needsCompiling(entry) || (await control.compute(() => isSmaller(built, bundle)))) return built;
  const notes = rest.findings
    .slice(bundle.findings.length)
    .filter((finding) => finding.code === "kept-whole");
  return code === undefined
    ? bundle.with({ findings: notes })
    : asItWas("compiling would not make the bundle smaller");
}
