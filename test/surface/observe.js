// Reads the surface of a build from the outside, as its users meet it.
import fs from "node:fs";
import path from "node:path";
import YAML from "yaml";
import { executable } from "../helpers/executables.js";
import { mcpb, pkg, REPO, setting, tree } from "../helpers/index.js";
import { serverProject } from "../helpers/server.js";

/** Each command's names, arguments and flags, from its help. */
export async function observeCommands() {
  const { stdout } = await mcpb(REPO, ["--help"]);
  const names = [...stdout.split("Commands:")[1].matchAll(/^ {2}([a-z][\w-]*(?:, [\w-]+)*)/gm)]
    .flatMap(([, list]) => list.split(", "))
    .filter((name) => name !== "help");
  const commands = {};
  for (const name of names) {
    const help = (await mcpb(REPO, [name, "--help"])).stdout;
    const flags = [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)(?: ([<[])\S*?(\.\.\.)?[>\]])?/gm)];
    commands[name] = {
      arguments: [...help.split("\n")[0].matchAll(/([<[])(?!options)\S*?(\.\.\.)?[>\]]/g)].map(
        ([, bracket, more]) => (bracket === "<" ? "required" : "optional") + (more ?? ""),
      ),
      flags: Object.fromEntries(
        flags.flatMap(([, short, long, bracket, more = ""]) => {
          const takes = ({ "<": "value", "[": "optional value" }[bracket] ?? "nothing") + more;
          return [short, long].filter(Boolean).map((flag) => [flag, short === flag ? long : takes]);
        }),
      ),
    };
  }
  return commands;
}

export function observeAction() {
  const { inputs, outputs } = YAML.parse(fs.readFileSync(path.join(REPO, "action.yml"), "utf8"));
  return { inputs: Object.keys(inputs), outputs: Object.keys(outputs) };
}

export async function observeLibrary() {
  const library = await import("../../dist/index.js");
  const { exports } = JSON.parse(fs.readFileSync(path.join(REPO, "package.json"), "utf8"));
  return {
    exports: Object.keys(library),
    subpaths: Object.keys(exports),
    codes: library.explain().codes.map(({ code }) => code),
  };
}

/** Every path in a JSON value, with the type at its end. What is the user's own data counts as one value. */
function fieldsOf(value, at = "") {
  if (Array.isArray(value) && value.length > 0) return value.flatMap((item) => fieldsOf(item, `${at}[]`));
  if (Array.isArray(value)) return [`${at}: list`];
  if (typeof value !== "object" || /(manifest|env|result)$/.test(at)) return [`${at}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, member]) => fieldsOf(member, `${at}.${key}`));
}

const URL = "https://github.com/demo/repo/releases/download/v1/{file}";
/** They run in order, in one project. */
const LINES = [
  "validate . manifest.json",
  "validate --fix",
  "validate nowhere.json",
  "pack --dry-run",
  "pack --stage-only -o ../staged",
  "pack --strict",
  "pack --nope",
  "pack . a.mcpb --test --set folder=x",
  "inspect a.mcpb --files",
  "inspect nowhere",
  "test a.mcpb --set folder=x --call echo",
  "test a.mcpb --set folder=x --call nothing",
  "test a.mcpb --timeout 0",
  "run nowhere",
  "sync --check --set folder=x",
  "sync --set folder=x",
  "verify a.mcpb",
  "sign a.mcpb --self-signed",
  "sign nowhere.mcpb --self-signed",
  "verify a.mcpb",
  "inspect a.mcpb",
  "unsign a.mcpb",
  `server-json a.mcpb --url ${URL}`,
  "server-json a.mcpb",
  "announce a.mcpb --dry-run",
  "unpack a.mcpb ../unpacked",
  "unpack manifest.json",
  "pack . dev.mcpb --include-dev",
  "clean dev.mcpb",
  "clean manifest.json",
  "merge-from ../binaries a.mcpb merged.mcpb",
  "merge-from ../binaries --split",
  "merge-from ../staged",
  "init",
  "init ../new --template node",
  "explain usage",
  "explain nothing",
];

/** The exit code and the JSON fields of each line. */
export async function observeResults() {
  const home = tree({ "binaries/linux-x64/app": executable("linux-x64") });
  const root = path.join(home, "project");
  const files = {
    "package.json": { version: "2.0.0", devDependencies: { dev: "1" } },
    ...pkg("node_modules/dev"),
  };
  const fields = {
    name: "@demo/server",
    compatibility: { runtimes: { python: ">=3,<4" } },
    config: { env: { FOLDER: "${user_config.folder}" } },
    user_config: { folder: setting({ required: true }) },
  };
  fs.cpSync(serverProject({}, files, fields), root, { recursive: true });
  const env = { XDG_CONFIG_HOME: home, GITHUB_REPOSITORY_OWNER: "demo" };
  const results = [];
  for (const line of LINES) {
    const { code, stdout } = await mcpb(root, [...line.split(" "), "--json"], { env });
    results.push({ line, exit: code, fields: [...new Set(fieldsOf(JSON.parse(stdout)))].sort() });
  }
  return results;
}
