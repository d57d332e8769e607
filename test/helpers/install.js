import { execSync } from "node:child_process";
import fs from "node:fs";

export default function installFixtures() {
  for (const folder of ["test/servers", "examples/notes"]) {
    if (!fs.existsSync(`${folder}/node_modules/.package-lock.json`)) {
      execSync("npm ci --no-audit --no-fund", { cwd: folder, stdio: "inherit" });
    }
  }
}
