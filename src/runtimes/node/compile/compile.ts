import { posix } from "node:path";
import { Bundle, textEntry } from "../../../bundle/bundle.js";
import { withPackageRecord } from "../../../bundle/package-record.js";
import { diagnostic, type Finding } from "../../../diagnostics/diagnostic.js";
import { Control } from "../../../support/control.js";
import { compareText, count } from "../../../support/words.js";
import { foldersOf } from "../../../zip/names.js";
import { NOTICES_FILE } from "../dependencies/prune.js";
import { analyse } from "../reach/analyse.js";
import { nameOfOwner, ownerOf, PROJECT } from "../reach/owners.js";
import { Reach, type Why } from "../reach/reach.js";
import {
  filesThatStay,
  keepingOnly,
  keptWholeNotes,
  placeOf,
  trimmed,
  withoutForeignBuilds,
} from "../reach/trim.js";
import { link } from "./link.js";
import { licenceNotices } from "./notices.js";
import { splitFiles, type Split } from "./plan.js";
import { outputFor, pointAt, serverEntry } from "./server-entry.js";
import { buildTypeScript, needsCompiling } from "./typescript.js";

export interface Compiled {
  /** The file that Node is to run. */
  output: string;
  format: "esm" | "cjs";
  isStrict: boolean;
  /** Undefined if the entry has to run from disk as it is. */
  code?: string;
  /** All that must ship besides the code, and the manifest unchanged. */
  rest: Bundle;
  /** The same server, only trimmed. */
  uncompiled: () => Bundle;
}

const MOST_ATTEMPTS = 4;

/** The packages that run from disk though they are not whole, each with its cause. */
function uncompiledNotes(reach: Reach, { onDisk }: Split): Finding[] {
  const causes = new Map<string, Why>();
  for (const [file, why] of onDisk) {
    const owner = ownerOf(file);
    if (
      reach.modules.has(file) &&
      !reach.whole.has(owner) &&
      ownerOf(why.file ?? "") === owner &&
      !causes.has(owner)
    )
      causes.set(owner, why);
  }
  return [...causes]
    .sort(([a], [b]) => compareText(a, b))
    .map(([owner, why]) => notCompiled(reach, `some of ${nameOfOwner(owner)} is not compiled`, why));
}

function notCompiled(reach: Reach, what: string, why: Why): Finding {
  const { text, ...at } = placeOf(reach, why);
  return diagnostic("not-compiled", { what, reason: text + why.what }, at);
}

function remainder(reach: Reach, split: Split, entry: string, output: string): Bundle {
  const { onDisk, inlined } = split;
  const needed = new Set([...onDisk.keys(), ...reach.read, ...(output === entry ? [entry] : [])]);
  // A path through ".." opens only if the folder that it starts from is there.
  const folders = foldersOf(needed);
  for (const file of inlined) {
    const climbs = reach.modules
      .get(file)
      ?.facts.place?.paths.some(({ relative }) => relative.includes(".."));
    if (climbs && !folders.has(posix.dirname(file))) needed.add(file);
  }
  const stays = filesThatStay(reach, needed);
  stays.delete(entry);
  const rest = keepingOnly(reach, output === entry ? new Set([...stays, entry]) : stays, inlined);
  const packages = [...new Set([...inlined].map(ownerOf))].filter((owner) => owner !== PROJECT).sort();
  const notices = packages.length > 0 ? [textEntry(NOTICES_FILE, licenceNotices(reach, packages))] : [];
  const described = packages.length > 0 ? withPackageRecord(rest) : rest;
  return described.with({
    entries: [...described.entries.filter(({ path }) => path !== entry), ...notices],
    findings: [...keptWholeNotes(reach), ...uncompiledNotes(reach, split)],
  });
}

/** Compiles a Node server into one file as far as that changes nothing, and trims the rest. Undefined if its script is missing. */
export async function compileServer(
  source: Bundle,
  kept: readonly string[],
  control: Control,
): Promise<Compiled | undefined> {
  const script = serverEntry(source);
  if (script === undefined) return undefined;
  const wasTypeScript = needsCompiling(script);
  const built = wasTypeScript ? await buildTypeScript(source, script) : { bundle: source, entry: script };
  const { entry } = built;
  // A loader that ran the TypeScript is of no more use.
  const bundle = withoutForeignBuilds(
    wasTypeScript ? built.bundle.withManifest((manifest) => pointAt(manifest, entry)) : built.bundle,
  );
  const { reach, findings } = await control.compute(() => analyse(bundle, [entry], kept));
  const { isModule, isSloppy } = reach.modules.get(entry)?.facts ?? {};
  const refused = new Map<string, Why>(reach.unknowable ? [[entry, reach.unknowable]] : []);
  const uncompiled = (why: Why) =>
    trimmed(reach).with({
      findings: [
        ...findings,
        notCompiled(
          reach,
          wasTypeScript
            ? "the TypeScript is built, but nothing could be compiled into one file"
            : "nothing could be compiled",
          why,
        ),
      ],
    });
  const common = { format: isModule ? "esm" : "cjs", isStrict: !isSloppy } as const;

  for (let attempt = 1; ; attempt++) {
    const split = splitFiles(reach, entry, refused);
    if (split.inlined.size < 2) {
      const first = reach.modules
        .get(entry)
        ?.edges.flatMap(({ targets }) => targets)
        .map((file) => split.onDisk.get(file))
        .find(Boolean);
      const why = split.onDisk.get(entry) ?? first ?? { what: "the server is one file already" };
      return { ...common, output: entry, rest: uncompiled(why), uncompiled: () => uncompiled(why) };
    }
    const output = outputFor(reach, entry);
    const linked = await link(reach, split, entry, output);
    control.signal?.throwIfAborted();
    for (const [file, why] of linked.refused) refused.set(attempt < MOST_ATTEMPTS ? file : entry, why);
    if (linked.refused.size > 0) continue;
    const packages = new Set([...split.inlined].map(ownerOf).filter((owner) => owner !== PROJECT));
    const summary = `inlined ${count(split.inlined.size, "file")} of the project${packages.size > 0 ? ` and ${count(packages.size, "package")}` : ""}`;
    const rest = remainder(reach, split, entry, output).with({
      findings: [...findings, diagnostic("compiled", { summary })],
    });
    return {
      ...common,
      output,
      code: linked.code,
      rest,
      uncompiled: () => uncompiled({ what: "that would not make the bundle smaller" }),
    };
  }
}
