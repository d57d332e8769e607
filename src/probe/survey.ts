import os from "node:os";
import type { Bundle } from "../bundle/bundle.js";
import type { Finding } from "../diagnostics/diagnostic.js";
import { diagnose, strayOutput } from "./diagnose.js";
import type { Installation } from "./installation.js";
import { describePrompt, type ServedPrompt } from "./prompt-text.js";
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
  /** Whether to ask the server for a prompt's text. */
  wantsText: (prompt: string) => boolean;
  /** More to do while the server is running. */
  andThen?: (session: Session, survey: Survey) => Promise<Finding[]>;
}

/** Starts the server, asks it what it offers, and stops it. */
export async function surveyServer(bundle: Bundle, installation: Installation, options: SurveyOptions) {
  const session = new Session(installation.command, options.timeoutMs);
  const findings: Finding[] = [];
  let survey: Survey | undefined;
  try {
    const started = Date.now();
    const server = await session.initialize();
    const startMs = Date.now() - started;
    const [tools, resources] = [await session.list("tools"), await session.list("resources")];
    const prompts: ServedPrompt[] = [];
    for (const prompt of await session.list("prompts")) {
      prompts.push(
        options.wantsText(prompt.name)
          ? await describePrompt(session, prompt, [installation.home, os.homedir()])
          : { name: prompt.name },
      );
    }
    survey = { server, initializeResult: session.transport.firstResult, tools, prompts, resources, startMs };
    findings.push(...((await options.andThen?.(session, survey)) ?? []));
    await session.close();
  } catch (error) {
    await session.close();
    findings.push(...diagnose(error, session, bundle, installation));
  }
  findings.unshift(...strayOutput(session, installation));
  return { findings, survey };
}
