import type { CodeEntries } from "../entry.js";

export const buildCodes = {
  "build-failed": {
    severity: "error",
    message: "the build {{command}} {{problem}}",
    hint: "fix the build, or pass --no-build to use the files as they are",
    effect: "The project's files may be stale or half made, so no bundle is written.",
  },
  "compile-failed": {
    severity: "error",
    message: "cannot compile the server: {{problem}}",
    hint: "correct the code, or pack without `--bundle`",
    effect: "No bundle is written.",
  },
  "kept-whole": {
    severity: "note",
    message: "{{name}} is kept whole: {{reason}}",
    hint: "nothing needs fixing; a lighter package in its place would make the bundle smaller",
    effect: "Inlining this code could break it, so it ships as its author laid it out.",
  },
  compiled: {
    severity: "note",
    message: "{{summary}}",
    hint: "run `mcpb test` with `--call` on the result, since some code shows its needs only when a tool runs",
    effect: "`--bundle` says what it did.",
  },
  "vendor-failed": {
    severity: "error",
    message: "cannot install the Python dependencies: {{problem}}",
    hint: "make sure that `uv pip install` or `pip install` of the project's dependencies works on this machine",
    effect: "No bundle is written.",
  },
  "vendor-narrowed": {
    severity: "note",
    message: "{{packages}} native code, so the bundle is now for {{target}} only",
    hint: "for other platforms, add `--target`; or use the server type `uv`, which serves them all",
    effect:
      "Native wheels fit one platform, and most fit one version of Python. The packed manifest says so, and cannot name the CPU.",
  },
} as const satisfies CodeEntries;
