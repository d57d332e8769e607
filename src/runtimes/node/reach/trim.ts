import { posix } from "node:path";
import { Bundle } from "../../../bundle/bundle.js";
import type { Omission } from "../../../bundle/omission.js";
import { mapPackages } from "../../../bundle/package.js";
import { diagnostic, type Finding } from "../../../diagnostics/diagnostic.js";
import { targetsOn } from "../../../executables/targets.js";
import { claimedPlatforms, launches } from "../../../manifest/launch.js";
import { launchFiles } from "../../../manifest/launch-files.js";
import { isLicence } from "../../../project/default-ignores.js";
import { compareText, count, formatSize, listOf } from "../../../support/words.js";
import { foldersOf } from "../../../zip/names.js";
import { nodeEntries } from "../imports/module-graph.js";
import { Resolver } from "../imports/resolver.js";
import { narrowNode, optionalPlatformPackages, withoutPackages } from "../targets/narrow.js";
import { analyse } from "./analyse.js";
import { isScript, nameOfOwner, ownerOf, PROJECT } from "./owners.js";
import { Reach, type Why } from "./reach.js";

const MUSL = /(^|[^a-z])(linux)?musl([^a-z]|$)/;

/** Without the builds that no claimed platform loads. One for musl stays if it is all that there is for Linux. */
export function withoutForeignBuilds(bundle: Bundle): Bundle {
  const targets = targetsOn(claimedPlatforms(bundle.manifest)).filter(
    (target) => bundle.targets?.includes(target) ?? true,
  );
  const names = bundle.packages.map(({ name }) => name);
  const isForMusl = (name: unknown) => MUSL.test(String(name));
  const hasGlibc = names.some((name) => /linux/.test(name) && !isForMusl(name));
  if (names.some(isForMusl) && !hasGlibc) return bundle;
  const narrowed = narrowNode(bundle, targets);
  const gone = optionalPlatformPackages(narrowed, ({ name }) => isForMusl(name));
  const leftOut = [...gone]
    .flatMap(({ paths }) => paths)
    .map((path): Omission => ({ path, cause: { kind: "other-platform" } }));
  return withoutPackages(narrowed, gone).with({ leftOut });
}

export function placeOf(
  { bundle }: Reach,
  { file, offset }: Why,
): { file?: string; line?: number; text: string } {
  const before =
    file === undefined || offset === undefined ? undefined : bundle.get(file)?.content.head(offset);
  let line = before && 1;
  for (let at = -1; before && line && (at = before.indexOf(0x0a, at + 1)) !== -1;) line++;
  return { file: file && bundle.shown(file), line, text: file ? `${file}${line ? `:${line}` : ""} ` : "" };
}

export function keptWholeNotes(reach: Reach): Finding[] {
  const direct = [...reach.whole]
    .filter(([, { isImplied }]) => !isImplied)
    .sort(([a], [b]) => compareText(a, b));
  return direct.map(([owner, why]) => {
    const { text, ...at } = placeOf(reach, why);
    const sameCause = (other: Why) =>
      other.isImplied && other.file !== undefined && ownerOf(other.file) === owner;
    const others = [...reach.whole]
      .filter(([, other]) => sameCause(other))
      .map(([each]) => nameOfOwner(each));
    const name =
      others.length > 0
        ? `${nameOfOwner(owner)}, with ${listOf(others.sort(), "and", 4)},`
        : nameOfOwner(owner);
    return diagnostic("kept-whole", { name, reason: text + why.what }, at);
  });
}

/** The files that stay, of which `needed` are those that code needs. The author's data, and each package's papers, stay besides. */
export function filesThatStay({ bundle, owners }: Reach, needed: ReadonlySet<string>): Set<string> {
  const stays = new Set(needed);
  const folders = foldersOf(needed);
  const present = new Set([PROJECT, ...[...needed].map(ownerOf)]);
  for (const owner of present) {
    for (const file of owners.filesOf(owner)) {
      const [folder, name] = [posix.dirname(file), posix.basename(file)];
      const isPaper = name === "package.json" ? folder === owner || folders.has(folder) : isLicence(name);
      if (isPaper || (bundle.isAuthored(file) && !isScript(file))) stays.add(file);
    }
  }
  return stays;
}

/** The bundle with these files alone, and a record of why each of the rest went. `inlined` have their code elsewhere. */
export function keepingOnly(
  { bundle, owners }: Reach,
  stays: ReadonlySet<string>,
  inlined: ReadonlySet<string> = new Set(),
): Bundle {
  const [present, compiled] = [new Set([...stays].map(ownerOf)), new Set([...inlined].map(ownerOf))];
  const causeOf = (isInlined: boolean) => ({ kind: isInlined ? "inlined" : "unreached" }) as const;
  const leftOut = owners.all.flatMap((owner): Omission[] =>
    present.has(owner)
      ? owners
          .filesOf(owner)
          .flatMap((path) => (stays.has(path) ? [] : { path, cause: causeOf(inlined.has(path)) }))
      : [{ path: owner, cause: causeOf(compiled.has(owner)) }],
  );
  return bundle.with({
    entries: bundle.entries.filter(({ path }) => stays.has(path)),
    packages: mapPackages(bundle.packages, ({ ecosystem, paths: [folder = ""] }) =>
      ecosystem !== "npm" || present.has(folder)
        ? {}
        : compiled.has(folder)
          ? { form: "inlined" }
          : undefined,
    ),
    leftOut,
  });
}

export function savingsOf(before: Bundle, after: Bundle): string {
  const sizes = [before, after].map(
    ({ entries, unpackedSize }) => `${count(entries.length, "file")} (${formatSize(unpackedSize)})`,
  );
  // These are what a wrong analysis would hurt most, and what the author can judge at a glance.
  const unreached = new Set(
    after.leftOut.flatMap(({ path, cause }) => (cause.kind === "unreached" ? path : [])),
  );
  const own = [
    ...before.packages
      .filter(({ direct, paths: [folder = ""] }) => direct && unreached.has(folder))
      .map(({ name }) => name),
    ...[...unreached].filter((path) => before.has(path) && before.isAuthored(path)),
  ];
  const dropped =
    own.length > 0 ? `; of your own dependencies and scripts, nothing leads to ${listOf(own, "or", 6)}` : "";
  return `${sizes[0]} became ${sizes[1]} before compression${dropped}`;
}

function unknowableNote(reach: Reach, why: Why): Finding {
  const { text, ...at } = placeOf(reach, why);
  return diagnostic("kept-whole", { name: "everything", reason: text + why.what }, at);
}

/** The bundle with only what the server can reach. No file is rewritten. */
export function trimmed(reach: Reach): Bundle {
  if (reach.unknowable) return reach.bundle.with({ findings: [unknowableNote(reach, reach.unknowable)] });
  return keepingOnly(reach, filesThatStay(reach, reach.files)).with({ findings: keptWholeNotes(reach) });
}

/** `pack --trim`. Undefined if the server's script is missing. */
export function trimServer(source: Bundle, kept: readonly string[]): Bundle | undefined {
  const used = launches(source.manifest).filter(({ platforms }) => platforms.length > 0);
  if (!used.every((launch) => launchFiles(launch).some(({ runner }) => runner === "node")))
    return source.with({
      findings: [
        diagnostic("kept-whole", {
          name: "everything",
          reason: "--trim follows only a script that the command node runs",
        }),
      ],
    });
  const bundle = withoutForeignBuilds(source);
  const entries = nodeEntries(bundle, new Resolver(bundle));
  if (entries.length === 0) return undefined;
  const { reach, findings } = analyse(bundle, entries, kept);
  const result = trimmed(reach);
  return result.with({
    findings: [...findings, diagnostic("trimmed", { summary: savingsOf(source, result) })],
  });
}
