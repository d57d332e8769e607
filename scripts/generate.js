// Rewrites the committed files that derive from src/. Tests fail when they are stale.
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { explain } from "../dist/index.js";
import { MANIFEST_VERSIONS, manifestSchema } from "../dist/manifest/schema.js";

function codesPage() {
  const sections = explain().codes.map(
    ({ code, severity, effect, hint }) =>
      `## ${code}\n\n**${severity}.** ${effect}\n\nTo mend it: ${hint}.\n`,
  );
  const intro =
    "Every finding has one of these codes. `mcpb explain CODE` prints its entry, and `--ignore CODE` silences it " +
    "unless it stops the work. Each entry gives the usual severity: a finding is an error only where it certainly fails.";
  return `# Diagnostic codes\n\n${intro}\n\n${sections.join("\n")}`;
}

export function generatedFiles() {
  const schemas = MANIFEST_VERSIONS.map((version) => [
    `schemas/manifest-${version}.json`,
    `${JSON.stringify(manifestSchema(version), null, 2)}\n`,
  ]);
  return [...schemas, ["docs/codes.md", codesPage()]];
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [file, text] of generatedFiles()) fs.writeFileSync(new URL(`../${file}`, import.meta.url), text);
}
