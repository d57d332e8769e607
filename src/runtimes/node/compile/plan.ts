import { MIB } from "../../../support/limits.js";
import { formatSize } from "../../../support/words.js";
import { TOP_LEVEL_AWAIT, type Facts } from "../reach/facts.js";
import { Reach, type Edge, type Reached, type Why } from "../reach/reach.js";

/** A larger file is a compiler's output already. Compiling it again gains little, and costs seconds and hundreds of megabytes. */
const LARGEST_COMPILED = 2 * MIB;
const MOST_COMPILED = 48 * MIB;

export interface Split {
  /** Files that Node loads from where they lie, each with the reason. All that they import is among them. */
  onDisk: Map<string, Why>;
  /** What goes into the one file. It is empty if the entry has to stay on disk. */
  inlined: Set<string>;
  /** Files on disk that run before any inlined code, in that order. */
  runFirst: string[];
}

function whyNotCompiled(reach: Reach, file: string, { facts, edges }: Reached): Why | undefined {
  const { obstacle, isSloppy } = facts;
  const isEntry = reach.entries.includes(file);
  if (obstacle && !(isEntry && obstacle.what === TOP_LEVEL_AWAIT)) return { file, ...obstacle };
  if ((reach.bundle.get(file)?.content.size ?? 0) > LARGEST_COMPILED)
    return { file, what: "is compiled already" };
  if (!/\.[cm]?js$|(^|\/)[^./]+$/.test(file)) return { file, what: "is not JavaScript" };
  for (const { targets, isMissing, specifier, offset, form, kind } of edges) {
    const what =
      targets.length > 1
        ? `imports ${specifier}, which differs between versions of Node`
        : isMissing && form === "statement"
          ? `imports ${specifier}, which is not installed`
          : /.[?#]/.test(specifier) || (isSloppy && kind === "import")
            ? `imports ${specifier} in a way that a compiler cannot keep`
            : targets.some((target) => reach.modules.get(target)?.facts.asksForCaller)
              ? `imports ${specifier}, which asks who loaded it`
              : undefined;
    if (what) return { file, offset, what };
  }
  return undefined;
}

/** Imports whose meaning a compiler changes, unless Node itself carries them out. */
function needsNode(reach: Reach, importer: Facts, { kind, form }: Edge, target: string): boolean {
  const { isModule } = reach.modules.get(target)?.facts ?? {};
  if (isModule === undefined) return !target.endsWith(".json");
  return !importer.isModule && (kind === "import" ? form !== "statement" : isModule);
}

class Planner {
  readonly onDisk = new Map<string, Why>();

  constructor(
    private readonly reach: Reach,
    private readonly entry: string,
  ) {}

  leave(file: string, why: Why): void {
    const queue = [file];
    for (const each of queue) {
      if (this.onDisk.has(each)) continue;
      this.onDisk.set(each, why);
      for (const { targets } of this.reach.modules.get(each)?.edges ?? []) queue.push(...targets);
    }
  }

  inlined(): Set<string> {
    const files = new Set(this.onDisk.has(this.entry) ? [] : [this.entry]);
    for (const file of files)
      for (const { targets } of this.reach.modules.get(file)?.edges ?? [])
        for (const target of targets) if (!this.onDisk.has(target)) files.add(target);
    return files;
  }

  /** The order in which the entry's static imports are run, without looking into those that stay on disk. */
  startOrder(): string[] {
    const [order, seen] = [[] as string[], new Set<string>()];
    const stack: { file: string; next: string[] }[] = [];
    const enter = (file: string) => {
      seen.add(file);
      const edges = this.onDisk.has(file) ? [] : (this.reach.modules.get(file)?.edges ?? []);
      stack.push({
        file,
        next: edges
          .filter(({ form }) => form === "statement")
          .flatMap(({ targets }) => targets)
          .reverse(),
      });
    };
    for (enter(this.entry); stack.length > 0;) {
      const next = stack.at(-1)?.next.pop();
      if (next === undefined) order.push(stack.pop()?.file ?? "");
      else if (!seen.has(next)) enter(next);
    }
    return order.filter((file) => !file.endsWith(".json"));
  }

  /**
   * An import of an ES module on disk moves to the top of the compiled file. So whatever ran before it stays on disk too,
   * and so does a file that is loaded lazily and would make it eager.
   */
  keepOrder(): void {
    const isModuleOnDisk = (file: string) =>
      this.onDisk.has(file) && this.reach.modules.get(file)?.facts.isModule === true;
    for (let before = -1; before < this.onDisk.size && !this.onDisk.has(this.entry);) {
      before = this.onDisk.size;
      const order = this.startOrder();
      const last = order.findLastIndex(isModuleOnDisk);
      const cause = this.onDisk.get(order[last] ?? "");
      for (const file of cause ? order.slice(0, last) : []) this.leave(file, cause as Why);
      const eager = new Set(order);
      for (const file of this.inlined()) {
        const statements =
          this.reach.modules.get(file)?.edges.filter(({ form }) => form === "statement") ?? [];
        const lazy = statements
          .flatMap(({ targets }) => targets)
          .find((target) => isModuleOnDisk(target) && !eager.has(target));
        const why = this.onDisk.get(lazy ?? "");
        if (why) this.leave(file, why);
      }
    }
  }
}

/** Splits what the server reaches into what can be compiled with no change of behaviour, and what cannot. */
export function splitFiles(reach: Reach, entry: string, refused: ReadonlyMap<string, Why>): Split {
  const planner = new Planner(reach, entry);
  for (const [file, why] of [...refused, ...reach.foundAtRunTime]) planner.leave(file, why);
  const isModule = reach.modules.get(entry)?.facts.isModule;
  for (const [file, module] of reach.modules) {
    const why = whyNotCompiled(reach, file, module);
    if (why) planner.leave(file, why);
    for (const edge of module.edges) {
      for (const target of edge.targets) {
        // A compiled CommonJS entry cannot be both the main module and one that is required. One that awaits may never finish.
        const isEntryAgain =
          target === entry && (!isModule || reach.modules.get(entry)?.facts.obstacle !== undefined);
        if (isEntryAgain || needsNode(reach, module.facts, edge, target))
          planner.leave(target, {
            file,
            offset: edge.offset,
            what: isEntryAgain ? "loads the entry back" : `leaves ${edge.specifier} to Node`,
          });
      }
    }
  }
  planner.keepOrder();
  const size = [...planner.inlined()].reduce(
    (sum, file) => sum + (reach.bundle.get(file)?.content.size ?? 0),
    0,
  );
  if (size > MOST_COMPILED)
    planner.leave(entry, { what: `the server imports more than ${formatSize(MOST_COMPILED)} of code` });
  const order = planner.startOrder();
  const firstInlined = order.findIndex((file) => !planner.onDisk.has(file));
  return {
    onDisk: planner.onDisk,
    inlined: planner.inlined(),
    runFirst: order.slice(0, Math.max(0, firstInlined)),
  };
}
