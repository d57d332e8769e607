import { posix } from "node:path";
import { failure } from "../../../diagnostics/error.js";
import { ENTRY_POINTER, launches } from "../../../manifest/launch.js";
import { launchFiles, pathInBundle } from "../../../manifest/launch-files.js";
import { parseJavaScript } from "../imports/syntax-tree.js";
import { listOf } from "../../../support/words.js";
import { needsCompiling, ownerOf, PROJECT, type Sources } from "./sources.js";

/** The file to compile: the script that Node runs, or else the TypeScript that it is built from. Undefined if there is none. */
export function serverEntry(sources: Sources): string | undefined {
  const { manifest } = sources.bundle;
  const refuse = (problem: string, hint: string) =>
    failure("compile-failed", { problem }, { hint, pointer: ENTRY_POINTER });
  if (manifest.server.type !== "node")
    throw refuse(
      `its type is ${manifest.server.type}, not node`,
      "--bundle and --sea are for Node servers; a Python server can take --vendor",
    );
  const run = launches(manifest)
    .flatMap(launchFiles)
    .filter(({ runner }) => runner === "node");
  const scripts = [...new Set(run.map(({ path }) => path))];
  if (scripts.length > 1)
    throw refuse(`its platforms run different scripts: ${listOf(scripts)}`, "run one script everywhere");

  const script = scripts[0] ?? pathInBundle(manifest.server.entry_point)?.path ?? "";
  const unbuilt = ["src/", ""].map((folder) => script.replace(/(?<=^|\/)(dist|build|out|lib)\//, folder));
  return (
    sources.resolver.requirable(script) ??
    [script, ...unbuilt].map((path) => sources.sourceFor(path)).find(Boolean)
  );
}

export async function formatOf(sources: Sources, entry: string): Promise<"esm" | "cjs"> {
  if (sources.isModule(entry)) return "esm";
  const { code } = await sources.load(entry);
  // TypeScript has `import` either way, so only its entry guard shows that it is meant as CommonJS.
  const isCommonJs =
    /\.c[jt]s$/.test(entry) ||
    (needsCompiling(entry) && code.includes("require.main")) ||
    (await sources.control.compute(() => parseJavaScript(code, ["script"]) !== undefined));
  return isCommonJs ? "cjs" : "esm";
}

/** In the entry's place and under its name if possible, so that guards such as a comparison with process.argv still hold. */
export function outputBeside(sources: Sources, entry: string, format: "esm" | "cjs"): string {
  const asJavaScript = needsCompiling(entry) ? entry.replace(/\.([cm]?)[jt]sx?$/, ".$1js") : entry;
  const fits = sources.isModule(asJavaScript) === (format === "esm");
  return fits ? asJavaScript : asJavaScript.replace(/(\.[cm]?js)?$/, format === "esm" ? ".mjs" : ".cjs");
}

/** For an entry in a package that leaves no other trace. */
export function outputApart(sources: Sources, entry: string, format: "esm" | "cjs"): string | undefined {
  const output = posix.join("server", format === "esm" ? "index.mjs" : "index.cjs");
  return ownerOf(entry) === PROJECT || sources.bundle.has(output) || sources.bundle.has("server")
    ? undefined
    : output;
}
