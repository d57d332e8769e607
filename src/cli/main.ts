import { CommanderError } from "commander";
import { FORMATS } from "./options.js";
import { report, type FormatOptions } from "./output.js";
import { createProgram } from "./program.js";
import { exitOnSignals } from "./signals.js";

/** The format, read straight from a command line that could not be parsed. */
function askedFormat(args: string[]): FormatOptions {
  const line = ` ${args.join(" ")} `;
  return {
    json: args.includes("--json"),
    format: FORMATS.find((format) => new RegExp(` --format[ =]${format} `).test(line)),
  };
}

async function reportThrown(error: unknown): Promise<void> {
  if (error instanceof CommanderError && /^commander\.(help|version)/.test(error.code)) {
    process.exitCode ??= error.exitCode === 0 ? 0 : 2;
    return;
  }
  const { failed, usageError } = await import("../operations/outcome.js");
  const [problem = "", guess] =
    error instanceof CommanderError ? error.message.replace(/^error: /, "").split("\n(") : [];
  const swallowed =
    problem.startsWith("missing required argument") &&
    process.argv.some((word) => /^(-i|--intermediate)$/.test(word));
  const hint = swallowed
    ? "-i takes every file after it, so name the bundle first"
    : guess?.replace(/^D/, "d").replace(/\)$/, "");
  const cause = problem ? usageError(problem, hint) : error;
  report(failed(cause), askedFormat(process.argv.slice(2)));
}

exitOnSignals();
process.on("uncaughtException", (error) => void reportThrown(error).then(() => process.exit()));
createProgram().parseAsync().catch(reportThrown);
