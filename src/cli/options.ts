import { Option, type Command } from "commander";

export const FORMATS = ["text", "json", "github", "sarif"] as const;

export const repeated = (value: string, earlier: string[] = []) => [...earlier, value];
const commaList = (value: string, earlier: string[] = []) => [
  ...earlier,
  ...value.split(",").map((item) => item.trim()),
];

export function withFormat(command: Command): Command {
  return command
    .addOption(new Option("--format <format>", "how to print the result").choices(FORMATS))
    .option("--json", "short for --format json");
}

export function withHost(command: Command, description: string): Command {
  return command.option("--host <name>", description, commaList);
}

export function withChecks(command: Command): Command {
  return withHost(
    command,
    "add a host's rules: claude-desktop, claude-code, mpak, nimblebrain, smithery, windows",
  )
    .option("--strict", "fail on warnings too")
    .option("--ignore <code>", "silence a diagnostic (repeatable)", commaList);
}
