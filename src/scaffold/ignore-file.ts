import path from "node:path";
import type { Manifest } from "../manifest/types.js";
import { RUNTIMES } from "../runtimes/index.js";
import { isFile, isFolder } from "../support/files.js";

const FOR_DEVELOPMENT = [
  "test",
  "tests",
  "__tests__",
  "coverage",
  "htmlcov",
  ".github",
  ".vscode",
  ".idea",
  ".husky",
  ".claude",
  ".devcontainer",
  "Dockerfile",
  ".dockerignore",
];

/** A .mcpbignore for what this project has and its server cannot need. */
export function ignoreFileFor(root: string, server: Manifest["server"]): string {
  const lines = FOR_DEVELOPMENT.filter((name) => !server.entry_point.startsWith(`${name}/`)).flatMap(
    (name) => {
      const file = path.join(root, name);
      return isFolder(file) ? `/${name}/` : isFile(file) ? `/${name}` : [];
    },
  );
  lines.push(...RUNTIMES.flatMap(({ ignoreLines }) => ignoreLines(root, server)));
  const heading =
    "# Files that the server does not need at run time, in gitignore syntax.\n# Secrets, caches and dev dependencies are left out anyway: see `mcpb pack --dry-run`.";
  return `${[heading, ...lines].join("\n")}\n`;
}
