import { constants } from "node:os";
import { breakOnCtrlC } from "../support/control.js";
import { clearProgress } from "./progress.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const exitCodeFor = (signal: NodeJS.Signals) => 128 + constants.signals[signal];

/** Exiting, unlike dying of the signal, lets temporary files and child processes be cleaned up. */
export function exitOnSignals(): void {
  const exit = (signal: NodeJS.Signals) => {
    clearProgress();
    return process.exit(exitCodeFor(signal));
  };
  for (const signal of STOP_SIGNALS) process.on(signal, () => exit(signal));
  breakOnCtrlC(() => exit("SIGINT"));
}

/** Hands signals to a server. A second one ends a server that ignores the first. */
export function forwardSignals(send: (signal: NodeJS.Signals) => void): void {
  for (const signal of STOP_SIGNALS) process.removeAllListeners(signal);
  for (const signal of STOP_SIGNALS) {
    process.once(signal, () => {
      send(signal);
      process.once(signal, () => process.exit(exitCodeFor(signal)));
    });
  }
}
