import type { CodeEntries } from "../entry.js";

export const commandCodes = {
  usage: {
    severity: "error",
    message: "{{problem}}",
    hint: "see `mcpb --help`, or `mcpb COMMAND --help`",
    effect: "The command line is wrong, so nothing was done. The exit code is 2.",
  },
  "invalid-environment": {
    severity: "error",
    message: "{{problem}}",
    hint: "set the environment variable as the message says",
    effect: "A variable that the command needs is missing or unreadable, so nothing was done.",
  },
  "read-failed": {
    severity: "error",
    message: "cannot read {{file}}: {{cause}}",
    hint: "check the path and its permissions",
    effect: "The work stopped, and nothing was written.",
  },
  "write-failed": {
    severity: "error",
    message: "cannot write {{file}}: {{cause}}",
    hint: "check the folder, its permissions and the free space",
    effect: "The work stopped. Any earlier file of that name is whole.",
  },
  aborted: {
    severity: "error",
    message: "the work was aborted",
    hint: "run it again, with a signal that is not aborted",
    effect: "A program stopped the operation through its `signal`. Nothing is left half-written.",
  },
  "internal-error": {
    severity: "error",
    message: "mcpb failed unexpectedly: {{cause}}",
    hint: "run it again with `MCPB_DEBUG=1`, and report the output as a bug",
    effect: "This is a fault in mcpb, not in your bundle.",
  },
} as const satisfies CodeEntries;
