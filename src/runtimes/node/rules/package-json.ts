import { diagnostic } from "../../../diagnostics/diagnostic.js";
import { allLaunchFiles } from "../../../manifest/launch-files.js";
import { readProjectJson } from "../../../project/metadata.js";
import type { Rule } from "../../../bundle/rule.js";
import { shownPath } from "../../../check/settle.js";

export const packageJsonShips: Rule = function* ({ manifest, bundle }) {
  const reason = bundle.omissionOf("package.json")?.reason;
  const runsJs = allLaunchFiles(manifest).some(
    ({ path }) => path.endsWith(".js") && !path.includes("node_modules/"),
  );
  if (!reason || !runsJs || bundle.origin.kind !== "project") return;
  if (readProjectJson(bundle.origin.root)?.type === "module")
    yield diagnostic("package-json-left-out", { reason }, { file: shownPath(bundle, "package.json") });
};
