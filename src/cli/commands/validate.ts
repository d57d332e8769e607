import type { Command } from "commander";
import type { ValidateOptions } from "../../operations/validate.js";
import { explainSummary, validateSummary } from "../../report/summaries.js";
import { withChecks } from "../options.js";
import { report, type FormatOptions } from "../output.js";

export function addValidate(program: Command): void {
  withChecks(program.command("validate"))
    .description("check a project, a bundle, or a manifest file alone")
    .argument("[path...]", "projects, bundles or manifest files (default: this folder)")
    .option("--fix", "apply the safe fixes to the manifest first")
    .action(async (paths: string[], options: ValidateOptions & FormatOptions) => {
      const { validate } = await import("../../operations/validate.js");
      report(await validate({ ...options, paths }), options, validateSummary);
    });
}

export function addExplain(program: Command): void {
  program
    .command("explain")
    .description("say what a diagnostic means and how to mend it")
    .argument("[code]", "a diagnostic's code (default: list them all)")
    .action(async (code: string | undefined, options: FormatOptions) => {
      const { explain } = await import("../../operations/explain.js");
      report(explain({ code }), options, explainSummary);
    });
}
