import { Command } from "commander";
import { ownVersion } from "../support/own-package.js";
import { addClean, addInspect, addUnpack } from "./commands/archive.js";
import { addInit } from "./commands/init.js";
import { addMergeFrom, addPack } from "./commands/pack.js";
import { addAnnounce, addServerJson } from "./commands/publishing.js";
import { addRun, addSync, addTest } from "./commands/server.js";
import { addSign, addUnsign, addVerify } from "./commands/signing.js";
import { addExplain, addValidate } from "./commands/validate.js";
import { withFormat } from "./options.js";
import { STDERR, STDOUT, write } from "./output.js";

/** In the order that the help lists them. Each loads its operation only when it runs. */
const COMMANDS = [
  addInit,
  addValidate,
  addPack,
  addMergeFrom,
  addInspect,
  addUnpack,
  addTest,
  addRun,
  addSync,
  addSign,
  addVerify,
  addUnsign,
  addClean,
  addServerJson,
  addAnnounce,
  addExplain,
];

export function createProgram(): Command {
  const program = new Command("mcpb")
    .description("Build, check, test and sign MCP Bundles (.mcpb).")
    .version(ownVersion(), "-V, --version", "print the version")
    .configureHelp({ subcommandTerm: (command) => [command.name(), ...command.aliases()].join(", ") })
    .exitOverride()
    .configureOutput({
      writeOut: (text) => write(STDOUT, text),
      writeErr: (text) => write(STDERR, text),
      // Usage errors are reported like any other, in the format that was asked for.
      outputError: () => {},
    });
  for (const add of COMMANDS) add(program);
  program.commands.forEach(withFormat);
  return program;
}
