import { reasonFor } from "../../../bundle/cause.js";
import type { Rule } from "../../../bundle/rule.js";
import { diagnostic } from "../../../diagnostics/diagnostic.js";
import { allLaunchFiles } from "../../../manifest/launch-files.js";
import { tryParseJsonFile } from "../../../project/json-file.js";

export const packageJsonShips: Rule = function* ({ manifest, bundle }) {
  const cause = bundle.omissionOf("package.json")?.cause;
  const runsJs = allLaunchFiles(manifest).some(
    ({ path }) => path.endsWith(".js") && !path.includes("node_modules/"),
  );
  if (cause && runsJs && tryParseJsonFile(bundle.readSource("package.json"))?.type === "module")
    yield diagnostic(
      "package-json-left-out",
      { reason: reasonFor(cause) },
      { file: bundle.shown("package.json") },
    );
};
