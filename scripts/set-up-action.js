// Builds the Action in the runner's temporary folder, so that no build output is committed and the checkout stays as it is.
import { execSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { INLINED } from "./build/inlined.js";

const source = fileURLToPath(new URL("..", import.meta.url));
const home = fs.mkdtempSync(path.join(process.env.RUNNER_TEMP ?? os.tmpdir(), "mcpb-action-"));
for (const name of ["package-lock.json", "tsconfig.json", "scripts", "src"]) {
  fs.cpSync(path.join(source, name), path.join(home, name), { recursive: true });
}
// Of the dev dependencies, the build needs only those that it compiles in.
const packageJson = JSON.parse(fs.readFileSync(path.join(source, "package.json"), "utf8"));
packageJson.devDependencies = Object.fromEntries(
  INLINED.map((name) => [name, packageJson.devDependencies[name]]),
);
fs.writeFileSync(path.join(home, "package.json"), JSON.stringify(packageJson));

const run = (command) => execSync(command, { cwd: home, stdio: "inherit" });
run("npm ci --include=dev --ignore-scripts --no-audit --no-fund --prefer-offline --loglevel=error");
run("node scripts/build.js --action");
fs.appendFileSync(process.env.GITHUB_OUTPUT, `program=${path.join(home, "dist/bin/action.cjs")}\n`);
