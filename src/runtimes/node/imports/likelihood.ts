import type { CodePlace, Frame, ImportSite, Range, WordUse } from "./frames.js";
import { scanJavaScript } from "./scanner.js";
import { skipSpace } from "./tokens.js";

/** How sure it is that some code runs, with nothing to catch its failure, once its file is loaded. */
export enum Likelihood {
  /** Inside `try`, or only in some other environment: its author expects that it may fail. */
  Guarded,
  /** Lazy, or under a condition. */
  Possible,
  /** At every start, as far as can be seen. */
  Likely,
  Certain,
}

export const least = (...levels: Likelihood[]): Likelihood => Math.min(...levels);

const ENVIRONMENT_TEST =
  /\bprocess\.(env|platform|arch|versions?|browser|type)\b|\bimport\.meta\.(env|hot)\b|\btypeof\b|\b(platform|existsSync)\(|\b(Bun|Deno|NODE_ENV|__DEV__)\b|\b(is_?)?(dev(elopment)?|debug|test(ing)?|win(dows|32)?|mac(os)?|darwin|linux|bun|deno|electron|browser)(_?mode)?\b/i;
/** esbuild's helpers, which run a module's code at the first call. */
const MODULE_WRAPPER = /^__(commonJS|esm)\w*$/;
const WRAPPER_NAME = /\bvar ((?:require|init)_[\w$]+) = __(?:commonJS|esm)/g;
const LONGEST_TEST = 400;
/** Each step from a function to its callers costs one more scan of the file. */
const MOST_SCANNED_BYTES = 48e6;
const MOST_DEPTH = 200;

/** Whether a site lies outside every function and `try`, which is quick to tell. */
export function isAtTopLevel({ frame }: CodePlace): boolean {
  for (let at: Frame | undefined = frame; at; at = at.parent)
    if (at.kind === "try" || at.kind === "function") return false;
  return true;
}

/** Judges places in one file, following named functions to their callers. */
export class Likelihoods {
  private readonly uses = new Map<string, WordUse[]>();
  private readonly ofFunctions = new Map<number, Likelihood>();
  private scannedBytes = 0;
  private depth = 0;

  constructor(private readonly bytes: Buffer) {}

  ofSite(site: ImportSite): Likelihood {
    if (site.caughtIn === site.frame && site.kind === "import") return Likelihood.Guarded;
    return Math.min(this.of(site), site.form === "promise" ? Likelihood.Likely : Likelihood.Certain);
  }

  of(place: CodePlace): Likelihood {
    let level = place.caughtIn ? Likelihood.Likely : Likelihood.Certain;
    for (const frame of place.frame.outwards()) {
      level = Math.min(level, this.ofPassing(frame, place.offset));
      if (level === Likelihood.Guarded) break;
      if (frame.kind !== "function" || this.isCalledOnTheSpot(frame)) continue;
      const called = this.ofCalls(frame);
      level = Math.min(level, called ?? Likelihood.Possible);
    }
    return level;
  }

  /** Whether it is outside `try`, and outside every function but those that are called on the spot. */
  runsAtLoad({ frame }: CodePlace): boolean {
    return [...frame.outwards()].every(
      (each) => each.kind !== "try" && (each.kind !== "function" || this.isCalledOnTheSpot(each)),
    );
  }

  usesOf(word: string): WordUse[] | undefined {
    if (!this.uses.has(word) && this.scannedBytes < MOST_SCANNED_BYTES) {
      // A compiler's wrappers call each other in long chains, so all are looked for at once.
      const wrappers = /^(require|init)_/.test(word)
        ? [...this.bytes.toString("latin1").matchAll(WRAPPER_NAME)]
        : [];
      const words = new Set(
        [word, ...wrappers.map(([, name = ""]) => name)].filter((each) => !this.uses.has(each)),
      );
      for (const each of words) this.uses.set(each, []);
      for (const use of scanJavaScript(this.bytes, words).uses) this.uses.get(use.word)?.push(use);
      this.scannedBytes += this.bytes.length;
    }
    return this.uses.get(word);
  }

  private text(range: Range | undefined): string {
    return range ? this.bytes.toString("utf8", Math.max(range[0], range[1] - LONGEST_TEST), range[1]) : "";
  }

  /** Of reaching an offset from the start of a frame. */
  private ofPassing(frame: Frame, offset: number): Likelihood {
    const under = (branches: Frame[]) =>
      branches.some(({ test }) => ENVIRONMENT_TEST.test(this.text(test)))
        ? Likelihood.Guarded
        : Likelihood.Possible;
    if (frame.kind === "try" || this.text(frame.name) === "allSettled") return Likelihood.Guarded;
    if (frame.kind === "branch") return under([frame]);
    const exits = (frame.exits ?? []).filter(({ at }) => at < offset);
    if (exits.length === 0) return Likelihood.Certain;
    // Rollup's wrappers return early on every call but the first.
    if (/^require[A-Z_$]/.test(this.text(frame.name))) return Likelihood.Likely;
    return under(
      exits.flatMap((exit) => [...exit.frame.outwards()].filter(({ start }) => start > frame.start)),
    );
  }

  private isCalledOnTheSpot({ parent, end, name, isDeferred }: Frame): boolean {
    if (isDeferred || end === Infinity) return false;
    const next = skipSpace(this.bytes, end);
    const isBracketed = parent?.closedBy === ")" && parent.name === undefined && parent.end === next + 1;
    if (!isBracketed && this.text(name) !== "" && parent?.closedBy !== ")") return false;
    const call = isBracketed ? skipSpace(this.bytes, next + 1) : next;
    return /^(\(|\.(call|apply)\()/.test(this.bytes.toString("latin1", call, call + 7));
  }

  /** The variable through which a function is called, the frame where that is visible, and how surely a call runs it. */
  private identify(frame: Frame): { name: string; scope: Frame; most: Likelihood } | undefined {
    let [outer, most] = [frame, frame.isDeferred ? Likelihood.Possible : Likelihood.Certain];
    const call =
      frame.parent?.closedBy === "}" && frame.parent.kind === "group" ? frame.parent.parent : frame.parent;
    if (call?.closedBy === ")" && call.name) {
      outer = call;
      if (!MODULE_WRAPPER.test(this.text(call.name))) most = Math.min(most, Likelihood.Likely);
    }
    const name = this.text(
      outer.assignedTo ?? (outer === frame && frame.parent?.kind !== "group" ? frame.name : undefined),
    );
    const scope = [...(outer.parent?.outwards() ?? [])].find(
      ({ kind }) => kind === "function" || kind === "program",
    );
    return name !== "" && scope ? { name, scope, most } : undefined;
  }

  /** Undefined for a function whose callers cannot be told. */
  private ofCalls(frame: Frame): Likelihood | undefined {
    const known = this.ofFunctions.get(frame.start);
    const named = known === undefined && this.depth < MOST_DEPTH ? this.identify(frame) : undefined;
    const all = named && this.usesOf(named.name);
    if (!named || !all) return known;
    // A function that calls itself is no likelier for it.
    this.ofFunctions.set(frame.start, Likelihood.Guarded);
    const visible = all.filter(({ offset }) => offset >= named.scope.start && offset < named.scope.end);
    const uses = visible.filter(
      ({ role, offset }) => role !== "assignment" && (offset < frame.start || offset > frame.end),
    );
    const isReassigned = visible.filter(({ role }) => role === "assignment").length > 1;
    let level = uses.length === 0 || this.isExported(named.name) ? Likelihood.Possible : Likelihood.Guarded;
    this.depth++;
    for (const use of uses) if (level < named.most) level = Math.max(level, this.ofUse(use));
    this.depth--;
    level = Math.min(level, named.most, isReassigned ? Likelihood.Likely : Likelihood.Certain);
    this.ofFunctions.set(frame.start, level);
    return level;
  }

  private isExported(name: string): boolean {
    return ["function", "async function", "const"].some((keyword) =>
      this.bytes.includes(`export ${keyword} ${name}`),
    );
  }

  private ofUse(use: WordUse): Likelihood {
    // `main().catch(…)` only reports the failure. Deeper in the code, a `.catch` is there to get over it.
    if (use.caughtIn === use.frame && !isAtTopLevel(use)) return Likelihood.Guarded;
    return Math.min(this.of(use), use.role === "call" ? Likelihood.Certain : Likelihood.Possible);
  }
}
