import type { Bundle } from "../bundle/bundle.js";
import type { Finding } from "../diagnostics/diagnostic.js";
import type { Plan, TestPlan } from "../options/plan.js";
import type { SkipCause } from "../options/skipped.js";
import { drift } from "../probe/drift.js";
import { executeBitFindings, importStartFindings } from "../probe/host-habits.js";
import type { Installation } from "../probe/installation.js";
import type { ServerReport } from "../probe/report.js";
import { surveyServer, type Survey } from "../probe/survey.js";
import { toolQuality } from "../probe/tool-quality.js";
import type { Control } from "../support/control.js";
import { asText, mapTexts } from "../support/json.js";
import { maskFindings, prepareToStart } from "./start.js";

interface Tested {
  findings: Finding[];
  report?: ServerReport;
  skipped?: SkipCause;
}

function reportOf({ server, tools, prompts, resources }: Survey, call: ServerReport["call"]): ServerReport {
  return {
    server,
    tools: tools.map(({ name, description }) => ({ name, description: asText(description) ?? "" })),
    prompts: prompts.map(({ name }) => name),
    resources: resources.map(({ uri, name }) => asText(uri) ?? name),
    call,
  };
}

async function exercise(
  bundle: Bundle,
  installation: Installation,
  test: TestPlan,
  plan: Plan,
): Promise<Tested> {
  const { manifest } = bundle;
  const { timeoutMs } = plan.server;
  const declared = manifest.prompts_generated ? [] : (manifest.prompts ?? []).map(({ name }) => name);
  const { findings, survey, call } = await surveyServer(bundle, installation, {
    timeoutMs,
    promptTexts: declared,
    readsViews: true,
    call: test.call,
  });
  if (!survey) return { findings };
  if (!findings.some(plan.policy.stops))
    findings.push(...(await importStartFindings(bundle, installation, survey.startMs, timeoutMs)));
  return {
    findings: [
      ...findings,
      ...executeBitFindings(bundle),
      ...drift(manifest, survey),
      ...toolQuality(survey.tools),
    ],
    report: mapTexts(reportOf(survey, call), installation.mask),
  };
}

/** Starts a bundle as a host would, and reports what it offers or why it failed. */
export async function testBundle(
  bundle: Bundle,
  test: TestPlan,
  plan: Plan,
  control: Control,
): Promise<Tested> {
  const installation = await prepareToStart(bundle, plan, control);
  if (Array.isArray(installation)) return { findings: installation, skipped: "blocked" };
  try {
    control.report("Starting the server");
    const tested = await exercise(bundle, installation, test, plan);
    return { ...tested, findings: maskFindings(tested.findings, installation) };
  } finally {
    installation.remove();
  }
}
