import fs from "node:fs";
import path from "node:path";
import { diagnostic, type Finding } from "../../diagnostics/diagnostic.js";
import { statOf } from "../../support/files.js";
import { listOf } from "../../support/words.js";
import { UNTOUCHED, type Command } from "../installation.js";
import { leavesOf } from "../leaves.js";
import { Session, type Listed } from "../session.js";
import { Starter } from "../starter.js";

const MOST_FILES = 20;

/** What a server has written to its working directory, which starts empty. */
export function writesOf({ installation: { command } }: Session): string[] {
  const leaves = leavesOf(command.cwd, MOST_FILES);
  const isTouched = statOf(command.cwd)?.mtimeMs !== UNTOUCHED.getTime();
  return leaves.length === 0 && isTouched ? [""] : leaves;
}

/** Root can write anywhere, but not through a link that leads to itself. */
async function startsWithout(
  writes: string[],
  starter: Starter,
  command: Command,
  tools: Listed[],
): Promise<boolean> {
  if (process.platform === "win32" || writes.includes("")) return false;
  const session = starter.newSession(command);
  const { cwd } = session.installation.command;
  const names = new Set(writes.map((leaf) => leaf.replace(/\/.*/s, "")));
  for (const name of names) fs.symlinkSync(name, path.join(cwd, name));
  const { failure } = await starter.start(session, tools);
  const ending = failure ? undefined : await session.transport.endInput(500);
  await session.close();
  const left = fs.readdirSync(cwd, { withFileTypes: true });
  return (
    !failure &&
    ending?.isClean !== false &&
    left.length === names.size &&
    left.every((item) => item.isSymbolicLink())
  );
}

/** Hosts start a server in `/` or in `C:\Windows\system32`. `atStart` are the writes from before any call. */
export async function unwritableCwd(
  starter: Starter,
  used: Session[],
  atStart: string[],
  tools: Listed[],
): Promise<Finding[]> {
  const writes = [...new Set([...atStart, ...used.flatMap(writesOf)])];
  const command = used[0]?.installation.command;
  if (!command || writes.length === 0) return [];
  const copes = writes.length === atStart.length && (await startsWithout(writes, starter, command, tools));
  const files = listOf(
    writes.map((leaf) => leaf || "a file that it removes again"),
    "and",
    5,
  );
  const outcome = copes ? "; it starts without" : "";
  return [diagnostic("unwritable-cwd", { files, outcome }, { severity: copes ? "note" : "warning" })];
}
