import { Bundle } from "../bundle/bundle.js";
import { diagnostic, type Finding } from "../diagnostics/diagnostic.js";
import { launchFor } from "../manifest/launch.js";
import { launchFiles } from "../manifest/launch-files.js";

export function executeBitFindings({ manifest }: Bundle): Finding[] {
  const commands = launchFiles(launchFor(manifest, process.platform)).filter(
    ({ role }) => role === "command",
  );
  return process.platform === "win32"
    ? []
    : commands.map((file) => diagnostic("needs-execute-bit", { path: file.path }, file.pointer));
}
