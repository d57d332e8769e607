import validVersion from "semver/functions/valid.js";
import { diagnostic } from "../../diagnostics/diagnostic.js";
import { projectVersion } from "../../runtimes/project-version.js";
import { quote } from "../../support/words.js";
import type { Rule } from "../../bundle/rule.js";

const PLACEHOLDER = /\{\{.*\}\}|\$\{.*\}|__[A-Za-z_]+__|@[A-Z_]+@|%[A-Z_]+%/;

const core = (text: string) => text.replace(/^v|\+.*/g, "").replace(/[-.](?=[a-z])|(?<=[a-z])\./g, "");

export const version: Rule = function* ({ manifest, bundle, hasFiles }) {
  const values = { version: quote(manifest.version) };
  if (PLACEHOLDER.test(manifest.version.slice(0, 256))) {
    // Checked alone, the file may be a template that the build fills in.
    yield diagnostic("placeholder-version", values, {
      pointer: ["version"],
      severity: hasFiles ? "error" : "warning",
    });
    return;
  }
  if (!/^\d\S*$/.test(manifest.version) || !validVersion(manifest.version))
    yield diagnostic("version-not-semver", values, ["version"]);
  const other = projectVersion(bundle);
  if (other && core(other.version) !== core(manifest.version)) {
    yield diagnostic("version-mismatch", { ...values, other: quote(other.version), file: other.file }, [
      "version",
    ]);
  }
};
