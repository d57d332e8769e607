import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { tree } from "../helpers/index.js";

export const VERSION = process.versions.node;
export const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

/** Third-party copies of Node's builds. They are test input only. */
export function fromNpm(name) {
  const folder = tree();
  run(
    folder,
    "tar",
    "xzf",
    run(folder, "npm", "pack", "--silent", `${name}@${VERSION}`).trim(),
    "package/bin/node",
  );
  return fs.readFileSync(path.join(folder, "package/bin/node"));
}

export function fromConda(...args) {
  const prefix = path.join(tree(), "env");
  run(".", "micromamba", "create", "-qy", "-p", prefix, "-c", "conda-forge", ...args);
  return prefix;
}
