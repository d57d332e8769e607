import path from "node:path";
import type { Bundle } from "../bundle/bundle.js";
import { bundleFromArchive, refuseUnsafe } from "../bundle/open.js";
import { subjectOf } from "../bundle/rule.js";
import { launchFilesShip } from "../check/rules/launch-files.js";
import { shippedSecrets } from "../check/rules/shipped-secrets.js";
import type { Finding } from "../diagnostics/diagnostic.js";
import { parseManifestText } from "../manifest/document.js";
import { fixManifestText } from "../manifest/fixes/index.js";
import { schemaFindings } from "../manifest/schema-check.js";
import { withoutDevDependencies } from "../runtimes/node/dependencies/prune.js";
import { packageNameOf } from "../runtimes/node/package-json.js";
import { importsShip } from "../runtimes/node/rules/imports.js";
import type { Progress } from "../support/progress.js";
import { attempt, type Outcome } from "./outcome.js";
import { withArchive } from "./target.js";
import { writeBundles, type WrittenBundle } from "./write-bundle.js";

export interface CleanResult extends Outcome {
  bundles: WrittenBundle[];
  /** The names of the packages that were removed. */
  removed: string[];
  /** What was changed in a manifest that hosts would have refused. */
  fixes: string[];
  sizeBefore?: number;
}

/** Cleaning is refused only for what it would break itself. */
function newFaults(before: Bundle, after: Bundle): Finding[] {
  const faultsOf = (bundle: Bundle) =>
    [importsShip, launchFilesShip].flatMap((rule) => [...rule(subjectOf(bundle))]);
  const place = ({ file, line, column, pointer }: Finding) => JSON.stringify([file, line, column, pointer]);
  const faults = faultsOf(after);
  const old = new Set(faults.length > 0 ? faultsOf(before).map(place) : []);
  return faults.filter((fault) => !old.has(place(fault)));
}

/** Repacks a bundle in place, without its dev dependencies. */
export function clean({
  bundle: file,
  onProgress,
}: {
  bundle: string;
  onProgress?: Progress;
}): Promise<CleanResult> {
  return attempt<CleanResult>({ bundles: [], removed: [], fixes: [] }, () =>
    withArchive(file, async (archive) => {
      refuseUnsafe(archive);
      const original = bundleFromArchive(archive);
      const { document } = original;
      const isValid = schemaFindings(document.value).length + document.syntax.length === 0;
      const { text, changes } = isValid
        ? { text: document.text, changes: [] }
        : fixManifestText(document.text);
      const bundle = withoutDevDependencies(original).with({
        document: parseManifestText(text, document.file),
      });
      const check = () => [...newFaults(original, bundle), ...shippedSecrets(subjectOf(bundle))];
      const result = await writeBundles([{ bundle, path: path.resolve(file) }], {
        check,
        onProgress,
        ignore: ["host-limit"],
      });
      const removed = result.ok ? bundle.leftOut.map((omission) => packageNameOf(omission.path)) : [];
      return { ...result, removed, fixes: result.ok ? changes : [], sizeBefore: archive.size };
    }),
  );
}
