import { usageError } from "../diagnostics/error.js";
import type { Call } from "../support/call.js";
import { OptionError } from "./option-error.js";
import type { ServerPlan, TestPlan } from "./plan.js";
import type { OptionsOf } from "./table.js";

const EXAMPLES = { set: "folder=/tmp", env: "DO_NOT_TRACK=1" };

/** No message repeats a pair, which may be a secret. */
function splitPairs(key: keyof typeof EXAMPLES, pairs: string[] = []): [string, string][] {
  return pairs.map((pair) => {
    const split = pair.indexOf("=");
    if (split < 1)
      throw new OptionError(
        key,
        `--${key} takes KEY=VALUE`,
        `write it as in --${key} ${EXAMPLES[key]}`,
        pair,
      );
    return [pair.slice(0, split), pair.slice(split + 1)];
  });
}

export function resolveServer({ set, env, isolate = false, timeout = 60 }: OptionsOf<"pack">): ServerPlan {
  return {
    settings: splitPairs("set", set),
    env: Object.fromEntries(splitPairs("env", env)),
    isolate,
    timeoutMs: timeout * 1000,
  };
}

function resolveCalls({ call, args, expect, calls = [] }: OptionsOf<"pack">): Call[] {
  if (call === undefined && Object.keys(args ?? {}).length > 0) throw usageError("--args needs --call");
  if (call === undefined && expect?.length) throw usageError("--expect needs --call");
  return [...calls, ...(call === undefined ? [] : [{ tool: call, args, expect }])].map((each) => ({
    tool: each.tool,
    args: each.args ?? {},
    expect: [each.expect ?? []].flat(),
  }));
}

/** To ask `pack` for a call is to ask for the test. */
export function resolveTest(options: OptionsOf<"pack">, isTheCommand: boolean): TestPlan | undefined {
  const calls = resolveCalls(options);
  if (!isTheCommand && !(options.test ?? calls.length > 0)) return undefined;
  return { despiteFindings: isTheCommand, calls, quick: options.quick ?? false };
}
