import type { Command } from "commander";
import type { RunOptions } from "../../operations/run.js";
import type { SyncOptions } from "../../operations/sync.js";
import type { TestOptions } from "../../operations/test.js";
import { syncSummary, testSummary } from "../../report/server.js";
import { isObject, tryParseJson } from "../../support/json.js";
import { withHost, withSettings, withStrictness, withTimeout } from "../options.js";
import { report, STDERR, type FormatOptions } from "../output.js";
import { showProgress } from "../progress.js";
import { forwardSignals } from "../signals.js";

export function addTest(program: Command): void {
  const command = program
    .command("test")
    .description("start a bundle as a host would, and report")
    .argument("[bundle|dir]", "what to start; this runs its code, and is no sandbox", ".")
    .option("--call <tool>", "call this tool too")
    .option("--args <json>", "the tool's arguments, as a JSON object");
  withStrictness(withTimeout(withSettings(command))).action(
    async (target: string, options: Omit<TestOptions, "args"> & FormatOptions & { args?: string }) => {
      const args = tryParseJson(options.args ?? "{}");
      if (!isObject(args)) return command.error(`--args takes a JSON object, such as '{"path":"a.txt"}'`);
      if (options.args !== undefined && options.call === undefined)
        return command.error("--args needs --call");
      const { test } = await import("../../operations/test.js");
      report(await test({ ...options, target, args, onProgress: showProgress }), options, testSummary);
    },
  );
}

export function addRun(program: Command): void {
  withSettings(program.command("run"))
    .description("serve a bundle on stdio, for any MCP client")
    .argument("[bundle|dir]", "what to serve; this runs its code, and is no sandbox", ".")
    .action(async (target: string, options: RunOptions & FormatOptions) => {
      const { run } = await import("../../operations/run.js");
      const result = await run({ ...options, target, onStart: forwardSignals });
      // Stdout belongs to the server, so nothing is printed once it has started.
      if (result.exitCode === undefined) report(result, options, undefined, STDERR);
      else process.exitCode = result.exitCode;
    });
}

export function addSync(program: Command): void {
  const command = program
    .command("sync")
    .description("bring the manifest up to date with the project and its server")
    .argument("[dir]", "the project (default: this folder)")
    .option("--check", "change nothing, and fail if the manifest is out of date")
    .option("--vendor", "install a Python server's dependencies for this run");
  withHost(withTimeout(withSettings(command)), "with windows, write the static responses too").action(
    async (directory: string | undefined, options: SyncOptions & FormatOptions) => {
      const { sync } = await import("../../operations/sync.js");
      report(await sync({ ...options, directory, onProgress: showProgress }), options, syncSummary);
    },
  );
}
