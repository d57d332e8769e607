import path from "node:path";
import { textEntry, type Bundle, type Entry } from "../../../bundle/bundle.js";
import type { Cause } from "../../../bundle/cause.js";
import type { Omission } from "../../../bundle/omission.js";
import { mapPackages } from "../../../bundle/package.js";
import { diagnostic, type Finding } from "../../../diagnostics/diagnostic.js";
import { McpbError } from "../../../diagnostics/error.js";
import type { Control } from "../../../support/control.js";
import { displayPath } from "../../../support/files.js";
import { count, quote } from "../../../support/words.js";
import { NOTICES_FILE } from "../dependencies/prune.js";
import { packageNameOf } from "../package-json.js";
import { whyUnresolved } from "../why-missing.js";
import { link, type Linked } from "./link.js";
import { licenceNotices } from "./notices.js";
import { codeBesidesImports, planInlining, type InliningPlan } from "./plan.js";
import { formatOf, outputApart, outputBeside, serverEntry } from "./server-entry.js";
import { needsCompiling, ownerOf, PROJECT, Sources } from "./sources.js";

export interface Compiled {
  entry: string;
  output: string;
  format: "esm" | "cjs";
  /** Undefined if the entry has to run from disk as it is. */
  code?: string;
  /** All that must ship besides the code, and the manifest unchanged. */
  rest: Bundle;
}

/** Code that is sent to a browser as text cannot carry the helper that keeps names. */
const SENDS_FUNCTIONS = /\.(evaluate\w*|\$\$?eval|waitForFunction|addInitScript|executeScript)\(/;

function refuseFaults(bundle: Bundle, { errors, unresolved }: Linked): void {
  const place = (file = "") =>
    bundle.origin.kind === "project" ? displayPath(path.join(bundle.origin.root, file)) : file;
  const faults = [
    ...unresolved.map(({ importer, specifier, resolution }) => {
      const { reason, hint } = whyUnresolved(bundle, resolution, importer);
      return diagnostic(
        "import-missing",
        { importer, specifier: quote(specifier), reason },
        { file: place(importer), hint },
      );
    }),
    ...errors.map(({ file, message: { text, location } }) =>
      diagnostic(
        "compile-failed",
        { problem: text },
        { file: place(file), line: location?.line, column: (location?.column ?? 0) + 1 },
      ),
    ),
  ];
  if (faults.length > 0) throw new McpbError(faults);
}

function keptWholeNotes({ external, readers }: InliningPlan): Finding[] {
  const nameOf = (owner: string) => (owner === PROJECT ? "the project" : packageNameOf(owner));
  const reasons = [...external].flatMap(([owner, why]): [string, string][] =>
    why.kind === "needed" ? [] : [[owner, why.reason]],
  );
  for (const owner of readers)
    if (owner !== PROJECT && !external.has(owner)) reasons.push([owner, "it reads its own files"]);
  return reasons.sort().map(([owner, reason]) => diagnostic("kept-whole", { name: nameOf(owner), reason }));
}

/** The files that stay, once the plan's code is in one file. */
function remainder(sources: Sources, plan: InliningPlan, output: string, inlined: Linked["inlined"]): Bundle {
  const { bundle } = sources;
  const { external, readers } = plan;
  const packages = [...new Set([...inlined.keys()].map(ownerOf))].filter((owner) => owner !== PROJECT).sort();
  const stays = (owner: string) => external.has(owner) || readers.has(owner) || owner === ownerOf(output);
  const runsOwnFiles =
    external.has(PROJECT) || [...inlined].some(([file, { loads }]) => loads && ownerOf(file) === PROJECT);
  // A script can be imported and also be read as text, to be sent to a browser, say.
  const ownCode = readers.has(PROJECT) ? codeBesidesImports(plan.linked, PROJECT) : "";
  const isRead = (file: string) =>
    file !== output && [`"`, "'", "`"].some((mark) => ownCode.includes(path.posix.basename(file) + mark));
  const leftOut = new Map<string, Cause>();
  const entries: Entry[] = bundle.entries.filter(({ path: file }) => {
    const owner = ownerOf(file);
    if (owner === PROJECT ? runsOwnFiles || inlined.get(file)?.loader !== "js" || isRead(file) : stays(owner))
      return true;
    const isInlined = owner === PROJECT || packages.includes(owner);
    if (file !== output)
      leftOut.set(owner === PROJECT ? file : owner, { kind: isInlined ? "inlined" : "unreached" });
    return false;
  });
  const omissions = [...leftOut].map(([file, cause]): Omission => ({ path: file, cause }));
  const needed = [...external.values()].filter(({ kind }) => kind === "needed").length;
  const unused = omissions.filter(({ cause }) => cause.kind === "unreached").length;
  const summary = `inlined ${count(packages.length, "package")}, left out ${unused} that nothing imports${needed > 0 ? `, and kept ${needed} that whole packages need` : ""}`;
  return bundle.with({
    entries:
      packages.length > 0 ? [...entries, textEntry(NOTICES_FILE, licenceNotices(bundle, packages))] : entries,
    packages: mapPackages(bundle.packages, ({ ecosystem, paths: [folder = ""] }) =>
      ecosystem !== "npm" || stays(folder) ? {} : packages.includes(folder) ? { form: "inlined" } : undefined,
    ),
    leftOut: omissions,
    findings: [
      ...keptWholeNotes(plan),
      ...(packages.length + unused > 0 ? [diagnostic("compiled", { summary })] : []),
    ],
  });
}

/** Compiles a Node server into one file as far as is safe. Undefined if the server's script is missing. */
export async function compileServer(bundle: Bundle, control: Control): Promise<Compiled | undefined> {
  const sources = new Sources(bundle, control);
  const entry = serverEntry(sources);
  if (entry === undefined) return undefined;
  const format = await formatOf(sources, entry).catch(() => "esm" as const);
  const beside = outputBeside(sources, entry, format);
  const plan = await planInlining(sources, { entry, output: beside, format });
  const home = ownerOf(entry);
  if (plan.external.has(home) && !needsCompiling(entry))
    return { entry, output: entry, format, rest: remainder(sources, plan, entry, new Map()) };

  refuseFaults(bundle, plan.linked);
  const output = (!plan.readers.has(home) && outputApart(sources, entry, format)) || beside;
  const external = new Set([...plan.external.keys()].filter((owner) => owner !== PROJECT));
  const keepNames = ![...plan.linked.inlined.values()].some(({ code }) => SENDS_FUNCTIONS.test(code));
  const linked = await link(sources, { entry, output, format, external, keepNames });
  refuseFaults(bundle, linked);
  return { entry, output, format, code: linked.code, rest: remainder(sources, plan, output, linked.inlined) };
}
