import type { Command } from "commander";
import { inspectSummary } from "../../report/inspection.js";
import { cleanSummary, unpackSummary } from "../../report/summaries.js";
import { report, type FormatOptions } from "../output.js";
import { showProgress } from "../progress.js";

export function addInspect(program: Command): void {
  program
    .command("inspect")
    .alias("info")
    .description("show what a bundle is, runs, asks for and weighs")
    .argument("<bundle|dir>")
    .option("--files", "list every file too")
    .action(async (target: string, options: { files?: boolean } & FormatOptions) => {
      const { inspect } = await import("../../operations/inspect.js");
      report(await inspect({ ...options, target }), options, inspectSummary);
    });
}

export function addUnpack(program: Command): void {
  program
    .command("unpack")
    .description("extract a bundle, checking every byte")
    .argument("<bundle>")
    .argument("[dir]", "where to (default: this folder)")
    .option("--force", "replace files that differ")
    .action(
      async (bundle: string, directory: string | undefined, options: { force?: boolean } & FormatOptions) => {
        const { unpack } = await import("../../operations/unpack.js");
        report(
          await unpack({ ...options, bundle, directory, onProgress: showProgress }),
          options,
          unpackSummary,
        );
      },
    );
}

export function addClean(program: Command): void {
  program
    .command("clean")
    .description("repack a bundle without its dev dependencies")
    .argument("<bundle>")
    .action(async (bundle: string, options: FormatOptions) => {
      const { clean } = await import("../../operations/clean.js");
      report(await clean({ bundle, onProgress: showProgress }), options, cleanSummary);
    });
}
