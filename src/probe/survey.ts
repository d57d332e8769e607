import os from "node:os";
import type { Bundle } from "../bundle/bundle.js";
import type { Finding } from "../diagnostics/diagnostic.js";
import type { JsonObject } from "../support/json.js";
import { diagnose, strayOutput } from "./diagnose.js";
import { callTool, checkViews, resultText } from "./exercise.js";
import type { Installation } from "./installation.js";
import { describePrompt, type ServedPrompt } from "./prompt-text.js";
import type { ServerReport } from "./report.js";
import { Session, type Listed } from "./session.js";

/** What a server says of itself. */
export interface Survey {
  server: { name: string; version: string };
  initializeResult: unknown;
  tools: Listed[];
  prompts: ServedPrompt[];
  resources: Listed[];
  startMs: number;
}

export interface SurveyOptions {
  timeoutMs: number;
  /** The prompts whose text to ask for. */
  promptTexts: "all" | string[];
  readsViews?: boolean;
  call?: { tool: string; args: JsonObject };
}

/** Starts the server, asks it what it offers, and stops it. */
export async function surveyServer(bundle: Bundle, installation: Installation, options: SurveyOptions) {
  const session = new Session(installation.command, options.timeoutMs, installation.control);
  const findings: Finding[] = [];
  let survey: Survey | undefined;
  let call: ServerReport["call"];
  try {
    const started = Date.now();
    const server = await session.initialize();
    const startMs = Date.now() - started;
    const [tools, resources] = [await session.list("tools"), await session.list("resources")];
    const prompts: ServedPrompt[] = [];
    for (const prompt of await session.list("prompts")) {
      prompts.push(
        options.promptTexts === "all" || options.promptTexts.includes(prompt.name)
          ? await describePrompt(session, prompt, [installation.home, os.homedir()])
          : { name: prompt.name },
      );
    }
    survey = { server, initializeResult: session.transport.firstResult, tools, prompts, resources, startMs };
    const running = { session, bundle, installation };
    if (options.readsViews) findings.push(...(await checkViews(running, tools)));
    if (options.call) {
      const { tool, args } = options.call;
      const { result, findings: faults } = await callTool(running, tools, tool, args);
      call = result && { tool, text: resultText(result), result };
      findings.push(...faults);
    }
    await session.close();
  } catch (error) {
    await session.close();
    findings.push(...diagnose(error, session, bundle, installation));
  }
  installation.control.signal?.throwIfAborted();
  findings.unshift(...strayOutput(session, installation));
  return { findings, survey, call };
}
