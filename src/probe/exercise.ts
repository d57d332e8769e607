import type { Bundle } from "../bundle/bundle.js";
import { diagnostic, type Finding } from "../diagnostics/diagnostic.js";
import { messageOf } from "../diagnostics/error.js";
import { didYouMean } from "../diagnostics/suggest.js";
import { asList, asObject, asText, valueAt, type JsonObject } from "../support/json.js";
import { causeOf, stderrEnd } from "./diagnose.js";
import type { Installation } from "./installation.js";
import { missingFileFinding } from "./missing-files.js";
import type { Listed, Session } from "./session.js";

interface Running {
  session: Session;
  bundle: Bundle;
  installation: Installation;
}

export function resultText(result: JsonObject): string {
  const parts = asList(result.content).map(asObject);
  return parts.map(({ type, text }) => asText(text) ?? `(${String(type)})`).join("\n");
}

/** Reads each view that a tool names. Its HTML is usually a file, and often the one that a bundle lacks. */
export async function checkViews(
  { session, bundle, installation }: Running,
  tools: Listed[],
): Promise<Finding[]> {
  const viewOf = (tool: Listed) =>
    asText(valueAt(tool, ["_meta", "ui", "resourceUri"]) ?? valueAt(tool, ["_meta", "ui/resourceUri"]));
  const findings: Finding[] = [];
  for (const [uri, tool] of new Map(tools.map((each) => [viewOf(each), each.name]))) {
    if (!uri?.startsWith("ui://")) continue;
    try {
      const contents = asList((await session.request("resources/read", { uri })).contents).map(asObject);
      if (!contents.some(({ text, blob }) => text || blob)) throw new Error("it has no content");
    } catch (error) {
      if (!session.survives(error)) throw error;
      const missing = missingFileFinding(messageOf(error), bundle, installation);
      const cause = missing?.message ?? causeOf(error, installation);
      findings.push(
        diagnostic(
          "ui-resource-missing",
          { tool, uri, cause },
          { hint: missing?.hint, detail: stderrEnd(session, installation) },
        ),
      );
    }
  }
  return findings;
}

export async function callTool(
  { session, bundle, installation }: Running,
  tools: Listed[],
  tool: string,
  args: JsonObject,
) {
  const names = tools.map(({ name }) => name);
  if (!names.includes(tool)) {
    return {
      findings: [
        diagnostic(
          "tool-call-failed",
          { tool, cause: "the server has no such tool" },
          { hint: didYouMean(tool, names) ?? "name one of the tools that it lists" },
        ),
      ],
    };
  }
  let result: JsonObject | undefined;
  try {
    result = await session.request("tools/call", { name: tool, arguments: args });
    if (result.isError) throw new Error(resultText(result));
    return { result, findings: [] };
  } catch (error) {
    if (!session.survives(error)) throw error;
    const failed = diagnostic(
      "tool-call-failed",
      { tool, cause: causeOf(error, installation) },
      { detail: stderrEnd(session, installation) },
    );
    const missing = missingFileFinding(messageOf(error), bundle, installation);
    return { result, findings: missing ? [missing, { ...failed, hint: missing.hint }] : [failed] };
  }
}
