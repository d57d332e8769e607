import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Bundle } from "../bundle/bundle.js";
import { diagnostic, type Finding } from "../diagnostics/diagnostic.js";
import { launchFor } from "../manifest/launch.js";
import { launchFiles } from "../manifest/launch-files.js";
import { Resolver } from "../runtimes/node/imports/resolver.js";
import { stderrEnd } from "./diagnose.js";
import type { Installation } from "./installation.js";
import { Session } from "./session.js";

const LEAST_PATIENCE_MS = 5000;

export function executeBitFindings({ manifest }: Bundle): Finding[] {
  const commands = launchFiles(launchFor(manifest, process.platform)).filter(
    ({ role }) => role === "command",
  );
  return process.platform === "win32"
    ? []
    : commands.map((file) => diagnostic("needs-execute-bit", { path: file.path }, file.pointer));
}

/** Starts a Node server once more, the way Claude Desktop is reported to: by import() from another script. */
export async function importStartFindings(
  bundle: Bundle,
  installation: Installation,
  startMs: number,
  timeoutMs: number,
): Promise<Finding[]> {
  const { command, root, home } = installation;
  const script = launchFiles(launchFor(bundle.manifest, process.platform)).find(
    ({ runner }) => runner === "node",
  );
  const entry = script && new Resolver(bundle).requirable(script.path);
  const position = command.args.findIndex(
    (argument) => script && path.resolve(argument) === path.join(root, script.path),
  );
  if (!entry || position === -1 || command.command !== process.execPath) return [];

  const loader = path.join(home, "host.mjs");
  fs.writeFileSync(loader, `await import(${JSON.stringify(pathToFileURL(path.join(root, entry)).href)});\n`);
  const patience = Math.min(timeoutMs, Math.max(LEAST_PATIENCE_MS, 4 * startMs));
  const session = new Session(
    { ...command, args: command.args.with(position, loader) },
    patience,
    installation.control,
  );
  const started = await session.initialize().then(Boolean, () => false);
  await session.close();
  installation.control.signal?.throwIfAborted();
  return started
    ? []
    : [
        diagnostic(
          "import-start-failed",
          {},
          { pointer: script.pointer, detail: stderrEnd(session, installation) },
        ),
      ];
}
