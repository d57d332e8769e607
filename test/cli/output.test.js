import path from "node:path";
import { expect, test } from "vitest";
import { json, mcpb, project, setting, tree } from "../helpers/index.js";

const typo = () =>
  project(
    {},
    {
      config: { env: { API_KEY: "${user_config.apikey}" } },
      user_config: { api_key: setting({ required: true, sensitive: true }) },
    },
  );

test("a finding shows its line, marks the place and gives a hint", async () => {
  expect((await mcpb(typo(), ["validate"])).stdout).toContain(
    [
      "error[unknown-variable]: no host fills in ${user_config.apikey}",
      "  manifest.json:18:21",
      '  18 |         "API_KEY": "${user_config.apikey}"',
      "     |                     ^^^^^^^^^^^^^^^^^^^^^",
      "  hint: did you mean ${user_config.api_key}?",
    ].join("\n"),
  );
});

test("annotations and SARIF give the place from the checkout's root", async () => {
  const root = typo();
  const env = { GITHUB_WORKSPACE: path.dirname(root) };
  const file = `${path.basename(root)}/manifest.json`;
  expect((await mcpb(root, ["validate", "--format", "github"], { env })).stdout).toContain(
    `::error file=${file},line=18,col=21,title=unknown-variable::no host`,
  );
  const { version, runs } = JSON.parse((await mcpb(root, ["validate", "--format", "sarif"], { env })).stdout);
  expect(version).toBe("2.1.0");
  expect(runs[0].tool.driver.rules).toMatchObject([{ id: "unknown-variable" }]);
  const physicalLocation = {
    artifactLocation: { uri: encodeURI(file) },
    region: { startLine: 18, startColumn: 21 },
  };
  expect(runs[0].results).toMatchObject([
    { ruleId: "unknown-variable", level: "error", locations: [{ physicalLocation }] },
  ]);
});

test.each(["text", "github", "json", "sarif"])("users' text stays text in the format %s", async (format) => {
  const evil = "\x1b[2J\x9b\u202e\r\n::stop-commands::x ##[error]y";
  const root = project(
    {},
    {
      name: `::warning::${evil}`,
      description: evil,
      icon: evil,
      [evil]: 1,
      tools: [{ name: "::error::x", description: evil }],
    },
  );
  for (const command of ["validate", "inspect"]) {
    const { all } = await mcpb(root, [command, ".", "--format", format]);
    expect(all.replaceAll("\n", "")).not.toMatch(/\p{Cc}|\u202e|##\[/u);
    expect(all).not.toMatch(/^\s*::(?!(error|warning) file=)/m);
  }
});

test("a secret in the manifest reaches no output, whichever finding shows its line", async () => {
  const text = (end) => `{"server":{"mcp_config":{"env":{"API_TOKEN":"hunter2hunter2","A":"\${X}"}}}${end}`;
  for (const end of ["}", ",,"])
    expect((await mcpb(project({ "manifest.json": text(end) }), ["validate"])).all).not.toContain("hunter2");
});

test("--strict fails on a warning, --ignore silences it, and several paths go in one call", async () => {
  const root = project({}, { name: "A B" });
  expect((await mcpb(root, ["validate"])).code).toBe(0);
  expect((await json(root, ["validate", "--strict", project(), "."])).checked).toMatchObject([
    { ok: true },
    { ok: false },
  ]);
  expect(await json(root, ["pack", "--strict", "--ignore", "name-style"])).toMatchObject({
    exit: 0,
    codes: [],
  });
});

test.each([
  [["pakc"]],
  [["pack", "--nope"]],
  [["unpack"]],
  [["validate", "--host", "x"]],
  [["validate", "--ignore", "x"]],
  [["explain", "x"]],
])("a wrong command line exits 2, in JSON too: %j", async (args) => {
  expect(await mcpb(tree(), args)).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("error[usage]"),
  });
  expect(await json(tree(), args)).toMatchObject({ exit: 2, ok: false, codes: ["usage"] });
});

test.each(["validate", "pack", "inspect", "unpack", "clean"])(
  "%s of a missing path names it, without a stack",
  async (command) => {
    const { code, all } = await mcpb(tree(), [command, "nowhere"]);
    expect(code).toBe(1);
    expect(all).toContain("cannot read nowhere: it does not exist");
    expect(all).not.toMatch(/\n\s+at /);
  },
);

test("explain says what happens and how to fix it", async () => {
  expect((await mcpb(tree(), ["explain", "relative-path"])).stdout).toMatch(
    /another folder[^]*To fix it: begin/,
  );
});
