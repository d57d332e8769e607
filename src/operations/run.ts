import { spawnFinding } from "../probe/diagnose.js";
import { serve } from "../probe/serve.js";
import { attempt, judge, type Outcome } from "./outcome.js";
import { withInstallation, type StartOptions } from "./start-server.js";
import { withBundle } from "./target.js";

export interface RunOptions extends Pick<StartOptions, "set"> {
  /** A bundle, or a project's folder. */
  target: string;
  /** Gets a function that sends the server a signal. */
  onStart?: (signal: (name: NodeJS.Signals) => void) => void;
}

export interface RunResult extends Outcome {
  /** The server's, if it was started. */
  exitCode?: number;
}

/** Serves a bundle on this process's stdin and stdout, until the server ends. This runs the bundle's code. */
export function run(options: RunOptions): Promise<RunResult> {
  return attempt<RunResult>({}, () =>
    withBundle(options.target, async (bundle) => {
      const { findings, exitCode } = await withInstallation(bundle, options, (installation) =>
        serve(installation, options.onStart).then(
          (code) => ({ findings: [], exitCode: code }),
          (error: unknown) => ({
            findings: [spawnFinding(error, bundle, installation)],
            exitCode: undefined,
          }),
        ),
      );
      return { ...judge(findings, bundle), ok: exitCode === 0, exitCode };
    }),
  );
}
