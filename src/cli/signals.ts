import { constants } from "node:os";
import { clearProgress } from "./progress.js";

export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export const exitCodeFor = (signal: NodeJS.Signals) => 128 + constants.signals[signal];

/** Exiting, unlike dying of the signal, lets temporary files and child processes be cleaned up. */
export function exitOnSignals(): void {
  for (const signal of STOP_SIGNALS) {
    process.on(signal, () => {
      clearProgress();
      process.exit(exitCodeFor(signal));
    });
  }
}
