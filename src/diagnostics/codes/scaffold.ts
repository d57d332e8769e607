import type { CodeEntries } from "../entry.js";

export const scaffoldCodes = {
  "init-guessed": {
    severity: "warning",
    message: "{{field}} could not be found, and is set to {{value}} for now",
    hint: "edit it in manifest.json",
    effect: "Users would see a stand-in, or the host would start the wrong file.",
  },
} as const satisfies CodeEntries;
