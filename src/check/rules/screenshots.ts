import { absenceOf } from "../../bundle/absence.js";
import type { Rule } from "../../bundle/rule.js";
import { diagnostic } from "../../diagnostics/diagnostic.js";
import { pathInBundle } from "../../manifest/launch-files.js";

export const screenshots: Rule = function* ({ manifest, bundle }) {
  for (const [index, written] of (manifest.screenshots ?? []).entries()) {
    const path = pathInBundle(written)?.path ?? written;
    if (/^https?:\/\//i.test(written) || bundle.has(path)) continue;
    yield diagnostic("screenshot-missing", { path: written, problem: absenceOf(bundle, path) }, [
      "screenshots",
      index,
    ]);
  }
};
