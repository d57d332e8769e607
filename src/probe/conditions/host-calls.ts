import { diagnostic, type Finding } from "../../diagnostics/diagnostic.js";
import { listOf } from "../../support/words.js";
import { makeCalls, type MadeCall } from "../calls.js";
import type { ConditionName } from "../report.js";
import type { Listed } from "../session.js";
import { Starter } from "../starter.js";
import { hardshipFinding, type Hardship } from "./hardship.js";

export interface Blame {
  /** With none, nothing shows which condition it is. */
  condition?: ConditionName;
  finding: Finding;
}

function blame({ call, failure }: MadeCall, borne: Hardship[]): Blame {
  const [problem, detail] = [failure.at(-1)?.message ?? "", failure.at(-1)?.detail];
  const shown = borne.find(({ showsIn }) => showsIn?.(`${problem}\n${detail}`));
  const suspects = [...new Set(borne.map(({ condition }) => condition))];
  const only = borne.length === 1 ? borne[0] : undefined;
  const hardship = shown ?? only;
  if (hardship)
    return { condition: hardship.condition, finding: hardshipFinding(hardship, { problem, detail }) };
  const conditions = listOf([...suspects, "second-copy"], "or");
  return { finding: diagnostic("call-failed-as-host", { tool: call.tool, conditions, problem }, { detail }) };
}

/** Tries each call that failed under a host's conditions on a plain start. If it works there, a condition is to blame. */
export async function retryPlainly(
  made: MadeCall[],
  borne: Hardship[],
  starter: Starter,
  tools: Listed[],
): Promise<{ made: MadeCall[]; blamed: Blame[] }> {
  const failed = made.filter(({ failure }) => failure.length > 0);
  const again = await makeCalls(
    failed.map(({ call }) => call),
    tools,
    () => starter.start(),
  );
  const blamed: Blame[] = [];
  const settled = made.map((first) => {
    const second = again[failed.indexOf(first)];
    if (!second || second.failure.length > 0) return first;
    blamed.push(blame(first, borne));
    return second;
  });
  return { made: settled, blamed };
}
