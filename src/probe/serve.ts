import { constants } from "node:os";
import type { Readable } from "node:stream";
import type { Installation } from "./installation.js";
import { startProcessTree } from "./process-tree.js";

const LONGEST_HELD = 64 * 1024;

/** Holds back an unfinished line, since a secret may straddle two chunks. */
function forwardMasked(stderr: Readable, { mask, secrets }: Installation): void {
  const longest = Math.max(...secrets.map(({ length }) => length));
  let held = "";
  const send = (text: string) => {
    if (text === "" || process.stderr.write(text)) return;
    stderr.pause();
    process.stderr.once("drain", () => stderr.resume());
  };
  stderr.setEncoding("utf8").on("data", (text: string) => {
    held = mask(held + text);
    const end = held.length > LONGEST_HELD + longest ? held.length - longest : held.lastIndexOf("\n") + 1;
    send(held.slice(0, end));
    held = held.slice(end);
  });
  stderr.on("end", () => send(held));
}

/** Runs the server on this process's own stdin and stdout, and gives its exit code. */
export async function serve(
  installation: Installation,
  onStart?: (signal: (name: NodeJS.Signals) => void) => void,
): Promise<number> {
  const stderr = installation.secrets.length > 0 ? "pipe" : "inherit";
  const { child, kill, signal } = startProcessTree(installation.command, ["inherit", "inherit", stderr]);
  if (child.stderr) forwardMasked(child.stderr, installation);
  onStart?.(signal);
  try {
    return await new Promise((resolve, reject) => {
      child
        .on("error", reject)
        .on("exit", (code, killedBy) => resolve(killedBy ? 128 + constants.signals[killedBy] : (code ?? 1)));
    });
  } finally {
    kill();
  }
}
