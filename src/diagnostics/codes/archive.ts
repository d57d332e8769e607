import type { CodeEntries } from "../entry.js";

export const archiveCodes = {
  "archive-damaged": {
    severity: "error",
    message: "{{file}} is not a sound zip archive: {{problem}}",
    hint: "download it again, or build it again with `mcpb pack`",
    effect: "Hosts cannot open it.",
  },
  "entry-damaged": {
    severity: "error",
    message: "the entry {{path}} cannot be read: {{problem}}",
    hint: "download the bundle again, or build it again with `mcpb pack`",
    effect: "Installation fails, or the server runs with a corrupt file.",
  },
  "unsafe-name": {
    severity: "error",
    message: "the name {{path}} is unsafe: {{problem}}",
    hint: "do not install this bundle; if it is yours, rename the file and build it with `mcpb pack`",
    effect: "Extracting it could write outside the bundle's folder, so hosts refuse it.",
  },
  "archive-link": {
    severity: "error",
    message: "the entry {{path}} is a link or a device",
    hint: "build the bundle with `mcpb pack`, which stores the files that links point to",
    effect: "A link can lead outside the bundle. Hosts refuse it, or write it as a small text file.",
  },
  "duplicate-entry": {
    severity: "error",
    message: "the archive holds {{path}} twice",
    hint: "build it again with `mcpb pack`",
    effect: "Readers differ on which of the two counts, so what is checked may not be what runs.",
  },
  "folder-entries": {
    severity: "warning",
    message: "the archive has entries for folders, such as {{path}}",
    hint: "repack it with `mcpb clean`, or use `zip -D`",
    effect: "Folder entries are reported to break installation in Claude Desktop.",
  },
  "trailing-bytes": {
    severity: "warning",
    message: "{{count}} bytes follow the declared end of the archive",
    hint: "sign it again with `mcpb sign`, or repack it with `mcpb clean`",
    effect:
      "Strict zip readers refuse the file, and Claude Desktop is reported to. The official `sign` writes such files.",
  },
  "large-bundle": {
    severity: "warning",
    message: "the bundle weighs {{size}}: {{heaviest}}",
    hint: "see what weighs most with `mcpb inspect`, and try `mcpb pack --trim`",
    effect: "It is slow to download and to install. This is a note over 50 MB and a warning over 100 MB.",
  },
  "limit-exceeded": {
    severity: "error",
    message: "{{what}} is past the limit of {{limit}}",
    hint: "leave out what the server does not need; docs/limits.md lists the limits",
    effect: "mcpb refuses input that could exhaust the machine's memory or disk.",
  },
  "would-overwrite": {
    severity: "error",
    message: "{{file}} already exists, and would be replaced",
    hint: "choose another folder, or pass `--force` to replace it",
    effect: "Nothing was written.",
  },
} as const satisfies CodeEntries;
