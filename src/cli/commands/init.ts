import { Option, type Command } from "commander";
import type { InitOptions } from "../../operations/init.js";
import { initSummary } from "../../report/summaries.js";
import { TEMPLATES } from "../../scaffold/template-names.js";
import { report, type FormatOptions } from "../output.js";
import { ask, canPrompt } from "../prompts.js";

export function addInit(program: Command): void {
  program
    .command("init")
    .description("write a manifest for a project, or a whole new project")
    .argument("[dir]", "the project (default: this folder)")
    .option("-y, --yes", "ask nothing")
    .addOption(new Option("--template <name>", "start a new project").choices(Object.keys(TEMPLATES)))
    .option("--manifest-version <version>", "write this version (default: the lowest from 0.3 that serves)")
    .option("--force", "replace files that exist")
    .action(
      async (directory: string | undefined, options: InitOptions & FormatOptions & { yes?: boolean }) => {
        const { init } = await import("../../operations/init.js");
        report(
          await init({ ...options, directory, ask: canPrompt() && !options.yes ? ask : undefined }),
          options,
          initSummary,
        );
      },
    );
}
