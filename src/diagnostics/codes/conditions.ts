import type { CodeEntries } from "../entry.js";

/** Each of these conditions is only reported of hosts, and is tried with a stand-in. So none gives an error. */
export const conditionCodes = {
  "import-start-failed": {
    severity: "warning",
    message: "in a stand-in for {{title}}, {{problem}}",
    hint: "start it without a guard such as `require.main === module`, or point the manifest at a file that does",
    effect:
      "Claude Desktop is reported to load Node servers by `import()`, where such a guard is false and the server never starts.",
  },
  "built-in-node-failed": {
    severity: "warning",
    message: "in a stand-in for {{title}}, {{problem}}",
    hint: "do not depend on `process.execPath`, on descriptors 0 and 1, or on the absence of `process.versions.electron`",
    effect:
      "Claude Desktop is reported to run the command `node` in a utility process of Electron, where the server then fails.",
  },
  "bare-path-failed": {
    severity: "warning",
    message: "with {{title}}, {{problem}}",
    hint: "ship the programs that the server starts, or let the user name them in a setting",
    effect:
      "A desktop host's PATH is reported to lack Homebrew, nvm and the like, and most users have no such tools at all.",
  },
  "second-copy-failed": {
    severity: "warning",
    message: "{{when}}, {{problem}}",
    hint: "listen on port 0, or go on without the port or lock when another copy has it",
    effect:
      "Claude Desktop is reported to run two or more copies of a server at once, and shows one that fails as disconnected.",
  },
  "unwritable-cwd": {
    severity: "warning",
    message:
      "the server writes {{files}} in its working directory, which under a host cannot be written{{outcome}}",
    hint: "write under the user's home or temporary folder, or in a folder that a setting names",
    effect:
      "Hosts are reported to start a server in `/` or `C:\\Windows\\system32`. The write fails there, and usually the server with it.",
  },
  "first-start-failed": {
    severity: "warning",
    message: "at a first start, before the settings are saved, {{problem}}",
    hint: "start and list the tools whatever the settings are, and let a call say which is missing; an unset one arrives as `${user_config.KEY}`",
    effect:
      "Claude Desktop is reported to start a server before its form is saved, and not to restart one that exits.",
  },
  "closed-input-ignored": {
    severity: "warning",
    message: "the server is still running {{seconds}} s after its input was closed",
    hint: 'exit when stdin ends, as with `process.stdin.on("end", () => process.exit())`, and stop what the server has started',
    effect:
      "Hosts end a server by closing its input, and kill it if it stays. It then saves nothing, and its own children may be left running.",
  },
  "call-failed-as-host": {
    severity: "warning",
    message:
      "{{tool}} works on a plain start, but not under a host's conditions ({{conditions}}): {{problem}}",
    hint: "look for a program that the tool starts, a lock that it takes, or a library that treats Electron as a browser",
    effect:
      "The tool works for its author, and may fail for users. A tool that fails only now and then gets this too.",
  },
} as const satisfies CodeEntries;
