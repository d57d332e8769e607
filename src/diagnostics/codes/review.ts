import type { CodeEntries } from "../entry.js";

export const reviewCodes = {
  "breaking-unannounced": {
    severity: "error",
    message: "the update has {{changes}}, but {{problem}}",
    hint: "raise the major version (below 1.0.0, the minor one), or undo the change",
    effect:
      "Users take the update for a safe one, and their settings or workflows stop working. Only `diff --check` reports it.",
  },
  "diff-incomplete": {
    severity: "note",
    message: "{{reason}}",
    hint: "the list of changes does not cover this",
    effect: "An update may break its users though `diff` finds nothing that does.",
  },
  "not-in-bundle": {
    severity: "error",
    message: "{{subject}} is no package or file of the bundle",
    hint: "give a package's name, or a path as `mcpb inspect --files` lists it",
    effect: "`inspect --why` has nothing to explain.",
  },
  "sbom-incomplete": {
    severity: "note",
    message: "the list may be incomplete: {{reason}}",
    hint: "for the rest, make an SBOM from the project's lock file",
    effect:
      "A scanner that reads the SBOM misses the packages that it lacks. The document says so under `compositions`.",
  },
} as const satisfies CodeEntries;
