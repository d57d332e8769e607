import type { CodeEntries } from "../entry.js";

export const hostCodes = {
  "host-limit": {
    severity: "error",
    message: "{{what}} is past {{host}}'s limit of {{limit}}",
    hint: "see what weighs most with `mcpb inspect`, and leave it out or fetch it at run time",
    effect: "The host refuses to install the bundle.",
  },
  "host-unsupported": {
    severity: "error",
    message: "{{host}} {{problem}}",
    hint: "change the manifest, or build a separate bundle for this host with `pack -m`",
    effect: "The bundle cannot be installed, started or published there.",
  },
  "host-degraded": {
    severity: "warning",
    message: "{{host}} {{problem}}",
    hint: "change the manifest, or build a separate bundle for this host with `pack -m`",
    effect: "The bundle installs there, and works less well than you meant.",
  },
} as const satisfies CodeEntries;
