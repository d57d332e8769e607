import type { SyncResult, TestResult } from "../operations/results.js";
import type { ServerReport } from "../probe/report.js";
import { count, listOf, shorten } from "../support/words.js";
import { namedRows, section } from "./layout.js";
import { failureLine } from "./summaries.js";

const SHOWN_OF_A_RESULT = 4000;

export function offerLine({ server, tools, prompts = [], resources = [] }: ServerReport): string {
  const others = [
    prompts.length > 0 && count(prompts.length, "prompt"),
    resources.length > 0 && count(resources.length, "resource"),
  ];
  return `${server?.name} ${server?.version} started, with ${listOf([count(tools.length, "tool"), ...others.filter((text) => text !== false)])}.`;
}

export function testSummary(result: TestResult): string[] {
  const { server, tools, call } = result;
  return [
    ...(server ? [offerLine(result), ...namedRows(tools).map((row) => `  ${row}`)] : []),
    ...section(
      `${call?.tool} answered:`,
      call ? shorten(call.text || JSON.stringify(call.result), SHOWN_OF_A_RESULT).split("\n") : [],
    ),
    ...(server ? [""] : []),
    result.ok ? "The test passed." : failureLine("The test failed", result),
  ];
}

export function syncSummary({ ok, changes }: SyncResult): string[] {
  if (!ok) return ["The manifest was not changed."];
  return changes.length > 0
    ? ["Updated manifest.json:", ...changes.map((change) => `  ${change}`)]
    : ["The manifest is up to date."];
}
