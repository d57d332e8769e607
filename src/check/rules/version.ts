import validVersion from "semver/functions/valid.js";
import type { Rule } from "../../bundle/rule.js";
import { diagnostic } from "../../diagnostics/diagnostic.js";
import { isStandInVersion, isUnfilled } from "../../manifest/placeholder-version.js";
import { projectVersion } from "../../runtimes/project-version.js";
import { quote } from "../../support/words.js";

const core = (text: string) => text.replace(/^v|\+.*/g, "").replace(/[-.](?=[a-z])|(?<=[a-z])\./g, "");

export const version: Rule = function* ({ manifest, bundle, hasFiles }) {
  const values = { version: quote(manifest.version) };
  if (isUnfilled(manifest.version) || isStandInVersion(manifest.version)) {
    // Checked alone, the file may be a template that the build fills in.
    yield diagnostic("placeholder-version", values, {
      pointer: ["version"],
      severity: hasFiles && isUnfilled(manifest.version) ? "error" : "warning",
    });
    return;
  }
  if (!/^\d\S*$/.test(manifest.version) || !validVersion(manifest.version))
    yield diagnostic("version-not-semver", values, ["version"]);
  const other = projectVersion(bundle);
  if (other && !isStandInVersion(other.version) && core(other.version) !== core(manifest.version)) {
    yield diagnostic("version-mismatch", { ...values, other: quote(other.version), file: other.file }, [
      "version",
    ]);
  }
};
