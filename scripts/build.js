// Builds dist/: the library as plain modules with types, and the command as one file.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { Ajv, _ } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const { dependencies } = JSON.parse(fs.readFileSync("package.json", "utf8"));

const COMMAND = "dist/bin/mcpb.cjs";

/** Small libraries that most runs need. Loading them from one file saves most of the start-up time. */
const INLINED = ["commander", "ignore", "jsonc-parser", "semver", "smol-toml"];

async function compileValidators() {
  const ajv = new Ajv({
    allErrors: true,
    messages: false,
    allowUnionTypes: true,
    strictRequired: false,
    formats: { uri: URL.canParse },
    code: { source: true, esm: true, formats: _`({ uri: URL.canParse })` },
  });
  const { outputFiles } = await build({
    entryPoints: ["src/manifest/schema.ts"],
    format: "esm",
    write: false,
  });
  const source = Buffer.from(outputFiles[0].contents).toString("base64");
  const { MANIFEST_VERSIONS, manifestSchema } = await import(`data:text/javascript;base64,${source}`);
  const names = {};
  for (const version of MANIFEST_VERSIONS) {
    ajv.addSchema(manifestSchema(version), version);
    names[`validate${version.replace(".", "")}`] = version;
  }
  fs.writeFileSync("src/manifest/validators.js", standalone(ajv, names));
}

function compileLibrary() {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  // Types are checked by `npm run typecheck`; an install only needs the output.
  execFileSync(process.execPath, [tsc, "--noCheck"], { stdio: "inherit" });
  fs.copyFileSync("src/manifest/validators.js", "dist/manifest/validators.js");
}

async function bundleProgram(entry, outfile) {
  await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node20",
    mainFields: ["module", "main"],
    minifyWhitespace: true,
    lineLimit: 200,
    external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
    define: { "import.meta.url": "moduleUrl" },
    banner: {
      js: '"use strict";const moduleUrl=require("url").pathToFileURL(__filename).href;',
    },
    // Code that is run through node:vm has require, but no import().
    supported: { "dynamic-import": false },
    logLevel: "warning",
  });
}

function writeNotices() {
  const notices = INLINED.map((name) => {
    const folder = path.join("node_modules", name);
    const licence = fs.readdirSync(folder).find((file) => /^licen[sc]e/i.test(file));
    return `${name}\n\n${fs.readFileSync(path.join(folder, licence), "utf8")}`;
  });
  fs.writeFileSync("dist/bin/NOTICES.txt", notices.join("\n\n"));
}

/** Halves the time that the command takes to load. */
function writeCodeCache() {
  const env = { ...process.env, MCPB_WRITE_CODE_CACHE: "1", NODE_OPTIONS: "" };
  spawnSync(process.execPath, [COMMAND, "pack", "templates/node", "--dry-run"], { env });
}

await compileValidators();
if (process.argv.includes("--action")) {
  // This needs no dev dependency, so a runner can do it quickly.
  await bundleProgram("src/action/main.ts", "dist/bin/action.cjs");
} else {
  fs.rmSync("dist", { recursive: true, force: true });
  compileLibrary();
  await bundleProgram("src/cli/main.ts", "dist/bin/program.cjs");
  await bundleProgram("src/cli/boot.ts", COMMAND);
  fs.writeFileSync(COMMAND, `#!/usr/bin/env node\n${fs.readFileSync(COMMAND, "utf8")}`);
  fs.chmodSync(COMMAND, 0o755);
  writeNotices();
  writeCodeCache();
}
