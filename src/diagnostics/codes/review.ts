import type { CodeEntries } from "../entry.js";

export const reviewCodes = {
  "breaking-unannounced": {
    severity: "error",
    message: "the update has {{changes}}, but {{problem}}",
    hint: "raise the major version (below 1.0.0, the minor one), or undo the change",
    effect:
      "Users take the update for a safe one, and their settings or workflows stop working. Only `diff --check` reports it.",
  },
  "not-in-bundle": {
    severity: "error",
    message: "{{subject}} is no package or file of the bundle, and was not left out of it",
    hint: "give a package's name, or a path as `mcpb inspect --files` lists it",
    effect: "`inspect --why` has nothing to explain.",
  },
  "sbom-incomplete": {
    severity: "note",
    message: "the list may be incomplete: {{reason}}",
    hint: "a bundle that `mcpb pack --bundle` or `--sea` compiles keeps a record of its packages; for other compiled code, use its own build's SBOM",
    effect:
      "A scanner that reads the SBOM misses the packages that it lacks. The document says so under `compositions`.",
  },
} as const satisfies CodeEntries;
