import { Option, type Command } from "commander";

export const FORMATS = ["text", "json", "github", "sarif"] as const;

export const repeated = (value: string, earlier: string[] = []) => [...earlier, value];
export const commaList = (value: string, earlier: string[] = []) => [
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

export function withStrictness(command: Command): Command {
  return command
    .option("--strict", "fail on warnings too")
    .option("--ignore <code>", "silence a diagnostic (repeatable)", commaList);
}

export function withChecks(command: Command): Command {
  return withStrictness(
    withHost(
      command,
      "add a host's rules: claude-desktop, claude-code, mpak, nimblebrain, smithery, windows",
    ),
  );
}

export function withSettings(command: Command): Command {
  return command.option("--set <key=value>", "give the server a setting (repeat it for a list)", repeated);
}

export function withTimeout(command: Command): Command {
  return command.option("--timeout <seconds>", "how long to wait for each answer (default: 60)", Number);
}
