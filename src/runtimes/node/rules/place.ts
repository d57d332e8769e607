import type { Bundle } from "../../../bundle/bundle.js";
import type { Particulars } from "../../../diagnostics/diagnostic.js";
import type { Severity } from "../../../diagnostics/entry.js";
import { spanIn } from "../../../manifest/locate.js";
import { evidentSecrets } from "../../../manifest/secrets.js";
import { Likelihood } from "../imports/likelihood.js";
import type { Module } from "../imports/module.js";
import type { ModuleGraph } from "../imports/module-graph.js";
import { endOfLine } from "../imports/tokens.js";

/** Longer lines are minified code, of which an excerpt tells nothing and could show a secret. */
const LONGEST_EXCERPT = 140;

/** A place in a module, given in bytes, as a finding shows it. */
export function placeIn(
  bundle: Bundle,
  { path, bytes }: Pick<Module, "path" | "bytes">,
  start: number,
  end: number,
): Particulars {
  const textUpTo = (offset: number) => bytes.toString("utf8", 0, offset).replace(/^\ufeff/, "");
  const offset = textUpTo(start).length;
  const text = textUpTo(Math.min(endOfLine(bytes, end), end + LONGEST_EXCERPT)).replace(/\r$/, "");
  const secrets = evidentSecrets(text.slice(-4 * LONGEST_EXCERPT));
  const { excerpt, ...position } = spanIn(text, offset, textUpTo(end).length - offset, secrets);
  return {
    file: bundle.shown(path),
    ...position,
    excerpt: excerpt.text.length < LONGEST_EXCERPT ? excerpt : undefined,
  };
}

/** An error is for what certainly fails. */
export const severityAt = (level: Likelihood, graph: ModuleGraph): Severity =>
  level === Likelihood.Certain && !graph.isCustomised ? "error" : "warning";
