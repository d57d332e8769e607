import { Option, type Command } from "commander";
import type { MergeOptions, PackOptions } from "../../operations/pack.js";
import { packSummary } from "../../report/packing.js";
import { commaList, withChecks, withSettings, withTimeout } from "../options.js";
import { report, type FormatOptions } from "../output.js";
import { showProgress } from "../progress.js";

const SPLIT = "write one bundle for each target";

export function addPack(program: Command): void {
  const command = program
    .command("pack")
    .description("build <name>-<version>.mcpb from a project")
    .argument("[dir]", "the project (default: this folder)")
    .argument("[output]", "the file to write; it may hold {name} and {version}")
    .option("-m, --manifest <file>", "ship this file as manifest.json")
    .option("-o, --out-dir <dir>", "write into this folder")
    .option("-e, --entry <file>", "use this entry point in the packed manifest")
    .option("--icon <file>", "use this icon in the packed manifest")
    .option("--include-dev", "keep dev dependencies")
    .addOption(
      new Option("--dry-run", "list what would ship, and why the rest would not").conflicts("stageOnly"),
    )
    .option("--stage-only", "write the folder <name>-<version>/ instead of an archive")
    .option("--no-deterministic", "keep real file times")
    .option("--bundle", "compile a Node server with esbuild, inlining what is safe")
    .option("--vendor", "install a Python server's dependencies into the bundle")
    .option(
      "--sea [targets]",
      "build single executables that need no Node, for this machine or for targets such as linux-x64,win32-x64",
      commaList,
    )
    .option("--node-version <version>", "the Node that --sea builds from (default: 22)")
    .option("--merge-from <dir>", "add the executables under <dir>/<target>/")
    .option("--split", SPLIT)
    .option("--sync", "bring the packed manifest up to date with the server")
    .option("--test", "start the bundle, and write it only if it passes");
  withChecks(withTimeout(withSettings(command))).action(
    async (
      directory: string | undefined,
      output: string | undefined,
      options: PackOptions & FormatOptions,
    ) => {
      const { pack } = await import("../../operations/pack.js");
      report(await pack({ ...options, directory, output, onProgress: showProgress }), options, packSummary);
    },
  );
}

export function addMergeFrom(program: Command): void {
  const command = program
    .command("merge-from")
    .description("add executables for several platforms")
    .argument("<binaries>", "the folder that holds <target>/<executable>")
    .argument("[project|bundle]", "what to add them to (default: this folder)")
    .argument("[output]", "the file to write (default: <name>-<version>.mcpb, or the bundle itself)")
    .option("-o, --out-dir <dir>", "write into this folder")
    .option("--split", SPLIT);
  withChecks(command).action(
    async (
      binaries: string,
      target: string | undefined,
      output: string | undefined,
      options: MergeOptions & FormatOptions,
    ) => {
      const { mergeFrom } = await import("../../operations/pack.js");
      report(
        await mergeFrom({ ...options, binaries, target, output, onProgress: showProgress }),
        options,
        packSummary,
      );
    },
  );
}
