import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, test } from "vitest";
import {
  client,
  codesOf,
  json,
  packed,
  posixTest,
  project,
  readJson,
  REPO,
  setting,
  start,
  testWith,
  tree,
  write,
} from "../helpers/index.js";
import { SERVERS, wrapperProject } from "../helpers/real-servers.js";

const PAPERS = { "README.md": "word ".repeat(40), LICENSE: "MIT" };
const ECHO = {
  ...PAPERS,
  "index.js": "console.log(JSON.stringify([...process.argv.slice(2), process.env.KEY]));",
};

async function exported(source, flags = [], folder = path.join(tree(), "my plugin")) {
  return { ...(await json(tree(), ["export", source, folder, "--to", "claude-plugin", ...flags])), folder };
}

/** The command of .mcp.json, filled in as a plugin's host does: a list is joined by commas. */
function launchOf(folder, values = {}) {
  const { userConfig } = readJson(folder, ".claude-plugin/plugin.json");
  const fill = (text) =>
    text
      .replaceAll("${CLAUDE_PLUGIN_ROOT}", folder)
      .replace(/\$\{user_config\.(\w+)\}/g, (_, key) => String(values[key] ?? userConfig[key].default ?? ""));
  const [{ command, args, env }] = Object.values(readJson(folder, ".mcp.json").mcpServers);
  return {
    command: fill(command),
    args: args.map(fill),
    env: Object.fromEntries(Object.entries(env).map(([name, text]) => [name, fill(text)])),
    cwd: tree(),
  };
}

async function outputOf(folder, values) {
  const { command, args, ...options } = launchOf(folder, values);
  return (await start(command, args, options)).all.trim();
}

const KEYED = {
  user_config: { key: setting({ sensitive: true, required: true }) },
  config: { env: { KEY: "${user_config.key}" } },
};

test("a Node server starts from .mcp.json with its settings, from a project and from its bundle", async () => {
  const root = project(ECHO, { ...KEYED, name: "@owner/notes" });
  for (const source of [root, (await packed(root)).file]) {
    const { folder, diagnostics } = await exported(source);
    expect(diagnostics).toEqual([]);
    expect(readJson(folder, ".claude-plugin/plugin.json")).toMatchObject({
      name: "notes",
      userConfig: { key: { sensitive: true } },
    });
    expect(await outputOf(folder, { key: "a b" })).toBe('["a b"]');
  }
});

testWith("python3")("so does a Python server", async () => {
  const root = project(
    { ...PAPERS, "index.js": undefined, "main.py": 'import os\nprint(os.environ["KEY"])' },
    {
      ...KEYED,
      server: { type: "python", entry_point: "main.py" },
      config: { ...KEYED.config, command: "python3", args: ["${__dirname}/main.py"] },
    },
  );
  expect(await outputOf((await exported(root)).folder, { key: "a b" })).toBe("a b");
});

posixTest("so does an executable, and the directory's rule on it is told", async () => {
  const root = project(
    { ...PAPERS, "index.js": undefined, show: fs.readFileSync("/usr/bin/printenv") },
    {
      ...KEYED,
      compatibility: { platforms: [process.platform] },
      server: { type: "binary", entry_point: "show" },
      config: { ...KEYED.config, command: "${__dirname}/show", args: ["KEY"] },
    },
  );
  const { folder, all } = await exported(root);
  expect(all).toMatch(/would wait for a person[^"]*compiled code: show/);
  expect(await outputOf(folder, { key: "a b" })).toBe("a b");
});

const BEYOND_A_PLUGIN = {
  user_config: {
    folders: setting({ type: "directory", multiple: true, required: true }),
    data: setting({ type: "directory", default: "${HOME}/data" }),
  },
  config: {
    args: ["${__dirname}/index.js", "${user_config.folders}", "${user_config.data}"],
    env: { KEY: "base" },
    platform_overrides: { [process.platform]: { env: { KEY: "here" } } },
  },
};

test("a launcher carries over a list, a default with a variable and a choice by platform", async () => {
  const { folder, diagnostics } = await exported(project(ECHO, BEYOND_A_PLUGIN));
  expect(diagnostics.map(({ code }) => code)).toContain("plugin-launcher");
  expect(JSON.parse(await outputOf(folder, { folders: ["/a, b", "/c"] }))).toEqual([
    "/a, b",
    "/c",
    `${os.homedir()}/data`,
    "here",
  ]);
});

test("without Node, each of them is an error, and nothing is written", async () => {
  const config = {
    ...BEYOND_A_PLUGIN.config,
    command: "python3",
    args: BEYOND_A_PLUGIN.config.args.with(0, "${__dirname}/main.py"),
  };
  const { diagnostics, folder } = await exported(
    project(
      { "main.py": "" },
      { ...BEYOND_A_PLUGIN, config, server: { type: "python", entry_point: "main.py" } },
    ),
  );
  expect(diagnostics.filter(({ code }) => code === "plugin-unsupported")).toHaveLength(3);
  expect(fs.existsSync(folder)).toBe(false);
});

test.each(SERVERS.slice(0, 2))(
  "trimmed, $name answers, and is within the directory's limits",
  async (server) => {
    const { folder, diagnostics } = await exported(write(wrapperProject(server), PAPERS), ["--trim"]);
    expect(diagnostics.filter(({ code }) => code === "plugin-directory")).toEqual([]);
    expect((await (await client(launchOf(folder))).listTools()).tools).toHaveLength(server.tools);
  },
);

test("a folder in the project is kept up to date, keeps the author's files, and ships in no bundle", async () => {
  const root = project({ ...ECHO, "old/a.txt": "a" });
  const folder = write(path.join(root, "plugin"), {
    "skills/mine.md": "mine",
    "README.md": "own ".repeat(40),
  });
  const run = (...flags) => exported(root, flags, folder);
  expect([codesOf(await run("--check")), fs.existsSync(`${folder}/.mcp.json`)]).toEqual([
    ["plugin-outdated"],
    false,
  ]);
  await run();
  expect(await run("--check")).toMatchObject({ exit: 0, changed: [] });
  expect((await packed(root)).names.filter((name) => name.startsWith("plugin/"))).toEqual([]);

  fs.rmSync(`${root}/old`, { recursive: true });
  expect((await run("--check")).exit).toBe(1);
  await run();
  expect(fs.readdirSync(folder).sort()).toEqual([
    ".claude-plugin",
    ".mcp.json",
    "LICENSE",
    "README.md",
    "index.js",
    "manifest.json",
    "skills",
  ]);
  expect(fs.readFileSync(`${folder}/README.md`, "utf8")).toMatch(/^own/);
  write(folder, { "index.js": "edited" });
  expect(codesOf(await run())).toEqual(["would-overwrite"]);
  expect(codesOf(await exported(root, [], root))).toEqual(["would-overwrite"]);
});

test("the record of an export in format 1 is read", async () => {
  const record = fs.readFileSync(path.join(REPO, "test/stored/export-record-1.json"));
  const folder = tree({ ".claude-plugin/mcpb-export.json": record, "gone.txt": "a" });
  expect((await exported(project(ECHO), [], folder)).changed).toContain("gone.txt");
  expect(fs.existsSync(`${folder}/gone.txt`)).toBe(false);
});
