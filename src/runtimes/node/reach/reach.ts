import { isBuiltin } from "node:module";
import intersects from "semver/ranges/intersects.js";
import validRange from "semver/ranges/valid.js";
import { Bundle } from "../../../bundle/bundle.js";
import { MIB } from "../../../support/limits.js";
import { declaredKind } from "../imports/declared-kind.js";
import type { ImportSite } from "../imports/frames.js";
import { COMPILED_FROM } from "../imports/module.js";
import { changesSearchPath, isResolutionHook, launchChangesResolution } from "../imports/module-graph.js";
import { Resolver, type ImportKind } from "../imports/resolver.js";
import { keepForComputed } from "./computed.js";
import { factsOf, type Facts } from "./facts.js";
import { followPlace, followTexts } from "./mentions.js";
import { isScript, ownerOf, Owners, PROJECT } from "./owners.js";

/** The line of code that makes something stay. */
export interface Why {
  /** It completes a sentence about that place. */
  what: string;
  file?: string;
  offset?: number;
  /** It stays for another package's sake, which has the note. */
  isImplied?: boolean;
}

export interface Edge extends Pick<ImportSite, "specifier" | "kind" | "form" | "offset"> {
  /** More than one where Nodes differ, and none for a built-in module or one that is missing. */
  targets: string[];
  isMissing: boolean;
}

export interface Reached {
  facts: Facts;
  edges: Edge[];
}

const NO_TEXTS = new Map<string, number>();
const WITHOUT_MODULE_SYNC = "<20.19.0 || >=21.0.0 <22.12.0";
/** Nothing loads these from a package that stays whole. They ship, and keep nothing else. */
const NEVER_LOADED =
  /(^|\/)(__\w+__|tests?|specs?|e2e|bench(marks?)?|examples?|docs?|coverage|\.[^/]+)\/|[.-](test|spec|config|bench)\.[cm]?js$|(^|\/)(\.[^/]*|(gulp|grunt)file\.[cm]?js)$/i;
const RUNNABLE = /\.[cm]?[jt]s$|(^|\/)[^./]+$/;
/** A larger file counts as one that may load anything. */
const LARGEST_SCANNED = 128 * MIB;

/** All that a server can reach from its entry, by imports, by paths and by names. `--trim` and `--bundle` both go by it. */
export class Reach {
  readonly resolver: Resolver;
  readonly owners: Owners;
  /** The code that may run. */
  readonly modules = new Map<string, Reached>();
  /** Every file that is needed. */
  readonly files = new Set<string>();
  /** Files that are read as data, whether or not they are imported too. */
  readonly read = new Set<string>();
  /** Files that Node loads by a path or a name which no compiler can follow. */
  readonly foundAtRunTime = new Map<string, Why>();
  readonly whole = new Map<string, Why>();
  /** Set if something changes how Node finds modules, so that none of this is known. */
  unknowable?: Why;
  private readonly resolvers: Resolver[];
  private readonly pending = new Set<string>();
  private readonly queue: string[] = [];
  private readonly imported = new Map<string, Set<string>>();
  private readonly mentions: (() => void)[] = [];
  private readonly opened = new Set<string>();

  constructor(
    readonly bundle: Bundle,
    readonly entries: string[],
  ) {
    this.resolver = new Resolver(bundle);
    this.owners = new Owners(bundle, this.resolver.tree);
    const range = validRange(bundle.manifest.compatibility?.runtimes?.node ?? "*") ?? "*";
    this.resolvers = [
      this.resolver,
      ...(intersects(range, WITHOUT_MODULE_SYNC) ? [new Resolver(bundle, false)] : []),
    ];
    if (launchChangesResolution(bundle.manifest))
      this.unknowable = { what: "the launch command changes how Node loads modules" };
    for (const entry of entries) this.add(entry);
  }

  /** Follows everything that has been added. What a name means depends on what is imported, so names come last. */
  settle(): this {
    while (this.queue.length + this.mentions.length > 0) {
      for (let file; (file = this.queue.pop()) !== undefined;) this.visit(file);
      for (const follow of this.mentions.splice(0)) follow();
    }
    return this;
  }

  /** Whether some reached file of an owner imports from a package. */
  imports(owner: string, other: string): boolean {
    return this.imported.get(owner)?.has(other) ?? false;
  }

  targetsOf(specifier: string, file: string, kinds: ImportKind[] = ["require", "import"]): string[] {
    const resolvers = specifier.startsWith(".") ? [this.resolver] : this.resolvers;
    const found = kinds.flatMap((kind) =>
      resolvers.map((each) => each.resolve(specifier.replace(/(?<=.)[?#].*/, ""), file, kind)),
    );
    return [...new Set(found.flatMap((each) => (each.found === "file" ? each.path : [])))];
  }

  /** A file that may be read, or run from where it lies. */
  keep(file: string, why: Why, mayRun = isScript(file)): void {
    this.read.add(file);
    if (mayRun) this.load(file, why);
    else this.files.add(file);
  }

  load(file: string, why: Why): void {
    if (!this.foundAtRunTime.has(file)) this.foundAtRunTime.set(file, why);
    this.add(file);
  }

  keepWhole(owner: string, why: Why): void {
    const earlier = this.whole.get(owner);
    if (!earlier || (earlier.isImplied && !why.isImplied)) this.whole.set(owner, why);
    if (earlier) return;
    for (const file of this.owners.filesOf(owner)) this.keep(file, why, this.mayRun(file, owner));
  }

  /** For code that may read any of its files. What it imports is not needed for that alone. */
  keepUnimported(owner: string, why: Why): void {
    if (this.opened.has(owner)) return;
    this.opened.add(owner);
    this.mentions.push(() => {
      for (const file of this.owners.filesOf(owner))
        if (!this.modules.has(file)) this.keep(file, why, this.mayRun(file, owner));
    });
  }

  private mayRun(file: string, owner: string): boolean {
    return isScript(file) && !NEVER_LOADED.test(owner === PROJECT ? file : file.slice(owner.length + 1));
  }

  private add(file: string): void {
    this.files.add(file);
    if (!RUNNABLE.test(file) || this.pending.has(file)) return;
    this.pending.add(file);
    this.queue.push(file);
  }

  private visit(file: string): void {
    const owner = ownerOf(file);
    const content = this.bundle.get(file)?.content;
    if (!content) return;
    if (content.size > LARGEST_SCANNED) return keepForComputed(this, file, { offset: 0 });
    const bytes = content.read();
    const facts = factsOf(bytes, declaredKind(this.resolver, file));
    const edges = facts.imports.map((site): Edge => {
      const targets = isBuiltin(site.specifier) ? [] : this.targetsOf(site.specifier, file, [site.kind]);
      return { ...site, targets, isMissing: targets.length === 0 && !isBuiltin(site.specifier) };
    });
    const { texts } = facts;
    this.modules.set(file, { facts: { ...facts, texts: NO_TEXTS }, edges });
    const imported = this.imported.get(owner) ?? new Set<string>();
    this.imported.set(owner, imported);
    for (const { targets, specifier, offset } of edges) {
      if (
        this.bundle.isAuthored(file) &&
        isResolutionHook(specifier) &&
        !/^(source-map-support|dotenv|@sentry|@opentelemetry)\b/.test(specifier)
      )
        this.unknowable ??= { file, offset, what: "changes how Node loads modules" };
      for (const target of targets) {
        imported.add(ownerOf(target));
        this.add(target);
      }
    }
    if (this.bundle.isAuthored(file) && bytes.length < COMPILED_FROM && changesSearchPath(bytes))
      this.unknowable ??= { file, what: "changes where Node looks for modules" };
    for (const { specifier, offset, isLookedUp } of facts.requests) {
      const why = {
        file,
        offset,
        what: isLookedUp
          ? `looks for modules at run time (${specifier})`
          : `loads ${specifier} with a require of its own`,
      };
      for (const target of isBuiltin(specifier) ? [] : this.targetsOf(specifier, file)) {
        imported.add(ownerOf(target));
        // A path is a way to the files beside it.
        if (isLookedUp && ownerOf(target) !== owner) this.keepWhole(ownerOf(target), why);
        this.load(target, why);
      }
    }
    this.mentions.push(() => {
      followPlace(this, file, facts);
      followTexts(this, file, texts, facts);
      for (const load of facts.computed) keepForComputed(this, file, load);
    });
  }
}
