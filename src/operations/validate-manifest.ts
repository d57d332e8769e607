import { Bundle } from "../bundle/bundle.js";
import { readManifestFile } from "../bundle/manifest-file.js";
import { checkBundle } from "../check/check.js";
import { failed, hostsOf, judge, type CheckOptions, type Outcome } from "./outcome.js";

/** Checks a manifest file without the files that it names. */
export function validateManifestFile(file: string, options: CheckOptions = {}): Outcome {
  try {
    const bundle = new Bundle({
      document: readManifestFile(file),
      entries: [],
      origin: { kind: "manifest" },
    });
    return judge(checkBundle(bundle, hostsOf(options)), bundle, options);
  } catch (error) {
    return failed(error);
  }
}
