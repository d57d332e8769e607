import type { Bundle } from "../bundle/bundle.js";
import { checkBundle } from "../check/check.js";
import { hasErrors, type Finding } from "../diagnostics/diagnostic.js";
import { drift } from "../probe/drift.js";
import { callTool, checkViews, textOf } from "../probe/exercise.js";
import { executeBitFindings, importStartFindings } from "../probe/host-habits.js";
import { surveyServer } from "../probe/survey.js";
import { toolQuality } from "../probe/tool-quality.js";
import { asText, mapTexts, type JsonObject } from "../support/json.js";
import { attempt, judge, type CheckOptions, type Outcome } from "./outcome.js";
import { timeoutMs, withInstallation, type StartOptions } from "./start-server.js";
import { withBundle } from "./target.js";

export interface TestOptions extends StartOptions, Omit<CheckOptions, "host"> {
  /** A bundle, or a project's folder. */
  target: string;
  /** A tool to call, with `args`. */
  call?: string;
  args?: JsonObject;
}

/** What the server said of itself, if it answered. */
export interface ServerReport {
  server?: { name: string; version: string };
  tools: { name: string; description?: string }[];
  prompts?: string[];
  resources?: string[];
  call?: { tool: string; text: string; result: JsonObject };
}

export type TestResult = Outcome & ServerReport;

/** These predict what the running server has now shown. */
const PREDICTIONS = /^(import-missing|launch-file-|case-mismatch)/;

export async function testBundle(
  bundle: Bundle,
  options: Omit<TestOptions, "target">,
): Promise<{ findings: Finding[]; report: ServerReport }> {
  const { manifest } = bundle;
  const timeout = timeoutMs(options);
  const { findings, report = { tools: [] } } = await withInstallation(
    bundle,
    options,
    async (installation) => {
      let call: ServerReport["call"];
      options.onProgress?.("Starting the server");
      const { findings: found, survey } = await surveyServer(bundle, installation, {
        timeoutMs: timeout,
        wantsText: (name) =>
          !manifest.prompts_generated && (manifest.prompts ?? []).some((prompt) => prompt.name === name),
        async andThen(session, { tools }) {
          const running = { session, bundle, installation };
          const views = await checkViews(running, tools);
          if (options.call === undefined) return views;
          const { result, findings: faults } = await callTool(
            running,
            tools,
            options.call,
            options.args ?? {},
          );
          call = result && { tool: options.call, text: textOf(result), result };
          return [...views, ...faults];
        },
      });
      if (!survey) return { findings: found };
      if (!hasErrors(found))
        found.push(...(await importStartFindings(bundle, installation, survey.startMs, timeout)));
      return {
        findings: [
          ...found,
          ...executeBitFindings(bundle),
          ...drift(manifest, survey),
          ...toolQuality(survey.tools),
        ],
        report: mapTexts<ServerReport>(
          {
            server: survey.server,
            tools: survey.tools.map(({ name, description }) => ({
              name,
              description: asText(description) ?? "",
            })),
            prompts: survey.prompts.map(({ name }) => name),
            resources: survey.resources.map(({ uri, name }) => asText(uri) ?? name),
            call,
          },
          installation.mask,
        ),
      };
    },
  );
  return { findings, report };
}

/** Starts a bundle as a host would, and reports what it offers or why it failed. This runs the bundle's code. */
export function test(options: TestOptions): Promise<TestResult> {
  return attempt<TestResult>({ tools: [] }, () =>
    withBundle(options.target, async (bundle) => {
      const { findings, report } = await testBundle(bundle, options);
      const isShown = findings.some(({ code }) => code === "server-missing-file");
      // A bundle that starts here may still be refused by a host, or fail on another platform.
      const certain = checkBundle(bundle, [], bundle.archive).filter(
        ({ severity, code }) => severity === "error" && !(isShown && PREDICTIONS.test(code)),
      );
      return { ...judge([...findings, ...certain], bundle, options), ...report };
    }),
  );
}
