import path from "node:path";
import type { Manifest } from "../manifest/types.js";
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
export function ignoreFileFor(root: string, { type, entry_point: entry }: Manifest["server"]): string {
  const lines = FOR_DEVELOPMENT.filter((name) => !entry.startsWith(`${name}/`)).flatMap((name) => {
    const file = path.join(root, name);
    return isFolder(file) ? `/${name}/` : isFile(file) ? `/${name}` : [];
  });
  // Other files in src/ may be assets that the built code reads.
  if (type === "node" && isFile(path.join(root, "tsconfig.json")) && /\.[cm]?js$/.test(entry))
    lines.push("/src/**/*.ts");
  if (type === "uv")
    lines.push(
      "*.egg-info/",
      ...["dist", "build"].filter((name) => isFolder(path.join(root, name))).map((name) => `/${name}/`),
    );
  if (entry.startsWith("target/release/"))
    lines.push("/src/", "/target/*", "!/target/release/", "/target/release/*", `!/${entry}`);
  if (type === "binary" && isFile(path.join(root, "go.mod"))) lines.push("*.go", "/go.mod", "/go.sum");
  const heading =
    "# Files that the server does not need at run time, in gitignore syntax.\n# Secrets, caches and dev dependencies are left out anyway: see `mcpb pack --dry-run`.";
  return `${[heading, ...lines].join("\n")}\n`;
}
