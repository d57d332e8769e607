import { usageError } from "../diagnostics/error.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { isTarget, parseTargetFolder, TARGETS, type Target } from "../executables/targets.js";
import { listOf, quote } from "../support/words.js";
import { OptionError } from "./option-error.js";
import type { Step } from "./plan.js";
import type { OptionsOf } from "./table.js";

function seaTargets(sea: true | string[]): Target[] {
  const targets = (sea === true ? [] : sea).flatMap((name) => {
    if (name === "all") return TARGETS;
    const claim = parseTargetFolder(name);
    const target = `${claim?.system}-${claim?.cpu}`;
    if (isTarget(target)) return [target];
    throw new OptionError(
      "sea",
      `there is no target ${quote(name)}`,
      didYouMean(name, TARGETS) ??
        `choose ${listOf([...TARGETS, "all"], "or")}, and name the project's folder before --sea`,
      name,
    );
  });
  return [...new Set(targets)].sort();
}

function seaStep({ sea, nodeVersion }: OptionsOf<"pack">): Step | undefined {
  if (nodeVersion !== undefined && !sea) throw usageError("--node-version goes with --sea", "add --sea");
  if (nodeVersion !== undefined && !(Number(/^v?(\d+)(\.\d+){0,2}$/.exec(nodeVersion)?.[1]) >= 20))
    throw new OptionError(
      "nodeVersion",
      `${quote(nodeVersion)} is not a version of Node from 20 on`,
      "write it as 22, or as 22.11.0",
    );
  return sea
    ? { name: "sea", targets: seaTargets(sea), nodeVersion: nodeVersion?.replace(/^v/, "") }
    : undefined;
}

/** The steps that were asked for, in the order that they run. */
export function resolveSteps(options: OptionsOf<"pack">): Step[] {
  const sea = seaStep(options);
  const merges = sea !== undefined || options.mergeFrom !== undefined;
  if (options.split && !merges)
    throw usageError("--split needs executables to split by", "add --merge-from or --sea");
  if (options.buildId?.length && options.mergeFrom === undefined)
    throw usageError("--build-id goes with --merge-from", "add --merge-from");
  const when = (wanted: unknown, name: Exclude<Step["name"], "sea">): Step[] => (wanted ? [{ name }] : []);
  return [
    ...when(options.bundle && !sea, "compile"),
    ...when(options.vendor, "vendor"),
    // The executables may all be for other machines, while the Node server runs on this one.
    ...(sea ? [...when(options.sync, "sync"), sea] : []),
    ...when(merges, "merge"),
    ...when(options.sync && !sea, "sync"),
  ];
}
