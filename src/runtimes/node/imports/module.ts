import type { ImportSite } from "./frames.js";
import { Likelihoods } from "./likelihood.js";
import { isUnresolved, type Resolution, type Resolver } from "./resolver.js";
import { scanJavaScript, type Scan } from "./scanner.js";

export interface Import {
  site: ImportSite;
  resolution: Resolution;
}

/** A `require` of the file's own making may look anywhere. */
const OWN_REQUIRE =
  /\b(function\s+require\b|(const|let|var)\s+require\s*=(?!\s*[\w.]*createRequire\w*\(\s*import\.meta\.url))/;

/** Anything that looks like an import, in comments and strings too. */
const LOOKS_LIKE_IMPORT = /(?:(require) ?\(|from|(import ?\()|import)\s*["'`]([^"'`\s][^"'`\n]{0,300})["'`]/g;
/** A file this large is a compiler's output. It holds other people's code, and indents only what is nested. */
export const COMPILED_FROM = 100_000;

/** A published file of this size always holds some import that never runs, and takes a second to scan. */
const HUGE_FROM = 1_000_000;

/** Rules out the commonest false alarms by their line alone. */
function mayRunAtLoad(source: string, offset: number): boolean {
  const before = source.slice(Math.max(0, offset - 200), offset);
  const line = before.slice(before.lastIndexOf("\n") + 1);
  if (/\w$/.test(line)) return false;
  if (line.length === 200) return true;
  const isComment = /^\s*(\*|\/\/|\/\*)/.test(line) && !line.includes("*/");
  const isInString = /=\s*'[^']*$/.test(line);
  return !isComment && !isInString && !(source.length > COMPILED_FROM && /^\s/.test(line));
}

/** Long lines hold sentences, lists and templates with the words of an import. */
const isProse = (source: string, offset: number, specifier: string) =>
  /[ ,;${}]/.test(specifier) ||
  (source.startsWith("from", offset) &&
    !/([}*]|\b(import|as)\s+[\w$]+)\s*$/.test(source.slice(Math.max(0, offset - 200), offset)));

/** A JavaScript file that the server may load. It is scanned only once something asks. */
export class Module {
  private scanned?: Scan;
  private resolved?: Import[];
  readonly likelihoods: Likelihoods;

  constructor(
    readonly path: string,
    readonly bytes: Buffer,
    /** The author's own, or part of the package that holds the entry. Only such code's lazy imports are followed. */
    readonly isServerCode: boolean,
    private readonly resolver: Resolver,
  ) {
    this.likelihoods = new Likelihoods(bytes);
  }

  get scan(): Scan {
    return (this.scanned ??= scanJavaScript(this.bytes));
  }

  get imports(): Import[] {
    return (this.resolved ??= this.resolveSites());
  }

  /** What it may import. For hundreds of sound files this costs a tenth of a scan, and it over-reports. */
  *roughImports(): Generator<{ specifier: string; resolution: Resolution }> {
    for (const { 1: required, 2: dynamic, 3: raw = "", index, input } of this.bytes
      .toString("latin1")
      .matchAll(LOOKS_LIKE_IMPORT)) {
      const isLazy = dynamic !== undefined && !input.endsWith("await ", index);
      const isLate = () => isLazy || !mayRunAtLoad(input, index);
      if (!this.isServerCode && isLate()) continue;
      const specifier = /[\x80-\xff]/.test(raw) ? Buffer.from(raw, "latin1").toString() : raw;
      const resolution = this.resolver.resolve(specifier, this.path, required ? "require" : "import");
      const isFalseAlarm =
        isUnresolved(resolution) && input.length > HUGE_FROM && (isLate() || isProse(input, index, raw));
      if (!isFalseAlarm) yield { specifier, resolution };
    }
  }

  private resolveSites(): Import[] {
    let hasOwnRequire: boolean | undefined;
    const isNodes = ({ frame }: ImportSite) =>
      !(hasOwnRequire ??= OWN_REQUIRE.test(this.bytes.toString("latin1"))) &&
      ![...frame.outwards()].some((each) => each.kind === "function" && each.hasOwnRequire);
    return this.scan.sites
      .filter((site) => this.isServerCode || this.likelihoods.runsAtLoad(site))
      .map((site) => ({ site, resolution: this.resolver.resolve(site.specifier, this.path, site.kind) }))
      .filter(({ site, resolution }) => !isUnresolved(resolution) || site.kind === "import" || isNodes(site));
  }
}
