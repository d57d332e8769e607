import type { ExecutableHeader, System } from "./header.js";

export const TARGETS = [
  "darwin-arm64",
  "darwin-x64",
  "linux-arm64",
  "linux-x64",
  "win32-arm64",
  "win32-x64",
] as const;
export type Target = (typeof TARGETS)[number];

/** What one of the bundles that `--split` makes is for. */
export type SplitTarget = Target | System | "darwin-universal";

/** One name in a list of targets, and what it stands for. */
export interface TargetGroup {
  name: Target | System;
  targets: Target[];
}

export const isTarget = (text: string): text is Target => (TARGETS as readonly string[]).includes(text);
export const systemOf = (target: Target) => target.split("-")[0] as System;
export const cpuOf = (target: Target) => (target.endsWith("x64") ? "x64" : "arm64");

export const targetsOn = (systems: readonly System[]) =>
  TARGETS.filter((target) => systems.includes(systemOf(target)));
export const systemsOf = (targets: readonly Target[]) => [...new Set(targets.map(systemOf))].sort();
export const thisTarget = () => TARGETS.find((target) => target === `${process.platform}-${process.arch}`);

/** The shortest names that `--target` takes for some targets. */
export function targetNames(targets: readonly Target[]): string[] {
  if (TARGETS.every((target) => targets.includes(target))) return ["all"];
  return systemsOf(targets).flatMap((system): string[] => {
    const own = targetsOn([system]).filter((target) => targets.includes(target));
    return own.length > 1 ? [system] : own;
  });
}

/** What a folder's name promises. Without `cpu`, it names only the system. */
export interface FolderClaim {
  system: System;
  cpu?: "x64" | "arm64" | "universal";
}

const SYSTEMS: [RegExp, System][] = [
  [/^(darwin|macos|osx|mac)$/, "darwin"],
  [/^linux$/, "linux"],
  [/^(windows|win(32|64|\d+)?)$/, "win32"],
];
const CPUS: [RegExp, FolderClaim["cpu"]][] = [
  [/^(x64|amd64(v\d)?)$/, "x64"],
  [/^(arm64|aarch64)$/, "arm64"],
  [/^(universal2?|all)$/, "universal"],
];
const UNSUPPORTED =
  /^(android\w*|ios|bionic|i?[3-6]86|x86|ia32|arm|armv\w+|riscv\w*|ppc\w*|powerpc\w*|s390x|mips\w*|loong\w*)$/;

/** Reads our names, GoReleaser's (app_linux_amd64_v1), Rust's (x86_64-pc-windows-msvc) and .NET's (osx-arm64). */
export function parseTargetFolder(name: string): FolderClaim | undefined {
  const words = name
    .toLowerCase()
    .replace(/x86[-_]64/g, "x64")
    .split(/[-_. ]/);
  // A project's own name comes first, and may hold any of these words.
  const lastOf = <T>(table: [RegExp, T][]) =>
    words.map((word) => table.find(([look]) => look.test(word))?.[1]).findLast(Boolean);
  const [system, cpu] = [lastOf(SYSTEMS), lastOf(CPUS)];
  const isUnsupported = words.some(
    (word) => UNSUPPORTED.test(word) && (!cpu || /android|ios|bionic/.test(word)),
  );
  return system && !isUnsupported ? { system, cpu } : undefined;
}

export function targetsOf({ system, cpus }: ExecutableHeader): Target[] {
  return cpus.map((cpu) => `${system}-${cpu}`).filter(isTarget);
}

/** The targets that an executable serves from a folder. There are none if it is not what the folder says. */
export function targetsServed(header: ExecutableHeader, { system, cpu }: FolderClaim): Target[] {
  const own = targetsOf(header).filter((target) => systemOf(target) === system);
  if (cpu === "universal") return own.length === 2 ? own : [];
  return own.filter((target) => cpu === undefined || cpuOf(target) === cpu);
}

export const describeClaim = ({ system, cpu }: FolderClaim) => (cpu ? `${system}-${cpu}` : system);

/** Whether a file is a program, as opposed to a library or a part of .NET's runtime. */
export function isProgram(name: string, header: ExecutableHeader | undefined): header is ExecutableHeader {
  return (
    header !== undefined &&
    !header.isLibrary &&
    !/\.(so(\.\d+)*|dll|dylib|node|o|dbg|debug)$|^createdump(\.exe)?$/i.test(name)
  );
}

/** Apple silicon and Windows on ARM run an x64 program by emulation. They load no x64 addon into an ARM process. */
export function withEmulation(targets: readonly Target[]): Target[] {
  return TARGETS.filter(
    (target) =>
      targets.includes(target) ||
      (systemOf(target) !== "linux" && targets.includes(`${systemOf(target)}-x64`)),
  );
}
