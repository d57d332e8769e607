import path from "node:path";
import type { Cause } from "../bundle/omission.js";
import { hasErrors, type Finding } from "../diagnostics/diagnostic.js";
import { McpbError } from "../diagnostics/error.js";
import { isTarget, parseTargetFolder, TARGETS, type Target } from "../executables/targets.js";
import { discoverBuilds, type Build } from "../runtimes/binary/discover.js";
import { isFile, isInside } from "../support/files.js";
import { listOf, quote } from "../support/words.js";
import { usageError } from "./outcome.js";

export interface ExecutableOptions {
  /** Turns a Node server into single executables: for this machine, or for these targets. */
  sea?: boolean | string[];
  /** The Node that they are made from. It is 22 by default. */
  nodeVersion?: string;
  /** Adds the executables under `<folder>/<target>/`. */
  mergeFrom?: string;
  /** Writes one bundle for each target. */
  split?: boolean;
}

/** The executables to merge, found before any long work starts. */
export interface FoundBuilds {
  builds: Build[];
  findings: Finding[];
  /** Folders that must not ship as ordinary files, should they lie in the project. */
  reserved: Record<string, Cause>;
}

export function findBuilds(binaries: string, project: string): FoundBuilds {
  const { builds, folders, findings } = discoverBuilds(binaries);
  if (hasErrors(findings)) throw new McpbError(findings);
  // GoReleaser leaves archives beside its folders, and they are no part of the server. A Node server's own output may be there too.
  const isShared =
    isInside(path.resolve(binaries), path.resolve(project)) ||
    ["index", "server", "main", "cli"].some((stem) =>
      [".js", ".mjs", ".cjs"].some((ending) => isFile(path.join(binaries, stem + ending))),
    );
  return {
    builds,
    findings,
    reserved: Object.fromEntries(
      (isShared ? folders : [binaries]).map((folder) => [folder, { kind: "executables" }]),
    ),
  };
}

export function seaTargets({ sea }: ExecutableOptions): Target[] {
  const targets = (Array.isArray(sea) ? sea : []).flatMap((name) => {
    const claim = parseTargetFolder(name);
    const target = `${claim?.system}-${claim?.cpu}`;
    if (name === "all" || isTarget(target)) return name === "all" ? TARGETS : [target as Target];
    throw usageError(
      `there is no target ${quote(name)}`,
      `choose ${listOf([...TARGETS, "all"], "or")}, and name the project's folder before --sea`,
    );
  });
  return [...new Set(targets)].sort();
}

export function checkExecutableOptions(options: ExecutableOptions): void {
  const { sea, nodeVersion, mergeFrom, split } = options;
  seaTargets(options);
  if (split && !sea && mergeFrom === undefined)
    throw usageError("--split needs executables to split by", "add --merge-from or --sea");
  if (nodeVersion === undefined) return;
  if (!sea) throw usageError("--node-version goes with --sea", "add --sea");
  if (!(Number(/^v?(\d+)(\.\d+){0,2}$/.exec(nodeVersion)?.[1]) >= 20)) {
    throw usageError(
      `${quote(nodeVersion)} is not a version of Node from 20 on`,
      "write it as 22, or as 22.11.0",
    );
  }
}
