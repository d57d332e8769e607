import path from "node:path";
import { pathToFileURL } from "node:url";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { expect, onTestFinished, test } from "vitest";
import { CLI, client, json, project, readJson, REPO } from "../helpers/index.js";
import { journal, serverProject } from "../helpers/server.js";

const QUICK = ["test", "--quick"];
const sdk = (file) =>
  JSON.stringify(pathToFileURL(path.join(REPO, "node_modules/@modelcontextprotocol/server/dist", file)).href);

/** A server on the real SDK 2, which it loads from outside the bundle. */
const onSecondSdk = (options = {}, before = "") =>
  project(
    {
      "index.js": `(async (load) => {
        ${before}
        const [{ McpServer }, { serveStdio }] = [await load(${sdk("index.mjs")}), await load(${sdk("stdio.mjs")})];
        serveStdio(({ era }) => {
          const server = new McpServer({ name: "demo", version: "1.0.0" });
          server.registerTool("era", { description: "Era", annotations: { readOnlyHint: true } }, () => ({ content: [{ type: "text", text: era }] }));
          return server;
        }, ${JSON.stringify(options)});
      })((url) => import(url));`,
    },
    { tools_generated: true },
  );

async function secondClient(args, mode = "legacy") {
  const connected = new Client({ name: "test", version: "1" }, { versionNegotiation: { mode } });
  onTestFinished(() => connected.close());
  await connected.connect(new StdioClientTransport({ command: process.execPath, args, stderr: "ignore" }));
  return connected;
}

test("a server of both eras is heard in both, and called in the new one", async () => {
  expect(await json(onSecondSdk(), ["test", "--strict", "--call", "era"])).toMatchObject({
    exit: 0,
    codes: [],
    protocolVersions: ["2026-07-28", "2025-11-25"],
    call: { text: "modern" },
  });
});

test("a server of the new era alone passes with a warning, however slowly it starts", async () => {
  const root = onSecondSdk(
    { legacy: "reject" },
    "await new Promise((resolve) => setTimeout(resolve, 1600));",
  );
  expect(await json(root, QUICK)).toMatchObject({
    exit: 0,
    codes: ["new-era-only"],
    tools: [{ name: "era" }],
  });
});

test("sync and run serve the new era, and static responses come from the old", async () => {
  const [newOnly, both] = [onSecondSdk({ legacy: "reject" }), onSecondSdk()];
  expect((await json(newOnly, ["sync"])).changes).toEqual(["tools: added era"]);
  await json(both, ["sync", "--host", "windows"]);
  const responses = readJson(both, "manifest.json")._meta["com.microsoft.windows"].static_responses;
  expect(responses.initialize).toMatchObject({ protocolVersion: "2025-11-25", serverInfo: { name: "demo" } });
  const host = await secondClient([CLI, "run", newOnly], { pin: "2026-07-28" });
  expect((await host.callTool({ name: "era" })).content[0].text).toBe("modern");
});

const onDiscover = (action) => ({ onLine: `if (method === "server/discover") { ${action} }` });

test.each([
  [/exited with code 3 after/, onDiscover("process.exit(3);")],
  [/hangs after/, onDiscover("Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);")],
  [/never answers/, onDiscover("return;")],
  [/gives no valid answer to/, onDiscover('return console.log(JSON.stringify({ jsonrpc: "2.0", id }));')],
  [
    /gives no valid answer to/,
    onDiscover('return console.log(JSON.stringify({ jsonrpc: "2.0", id: null, error: "what?" }));'),
  ],
  [/refuses initialize after/, onDiscover("delete handlers.initialize;")],
])("a server that %s server/discover passes, with a warning", async (message, server) => {
  // With this timeout, a test that waited for it would fail by its own.
  const result = await json(serverProject(server), [...QUICK, "--timeout", "600"]);
  expect(result).toMatchObject({
    exit: 0,
    diagnostics: [{ code: "discover-failed", message: expect.stringMatching(message) }],
  });
});

test("the fallback is on the same process, which hears of MCP Apps both times", async () => {
  const { note, lines } = journal();
  const onLine = note('[process.pid, method, line.includes("text/html;profile=mcp-app")]');
  expect((await json(serverProject({ onLine }), QUICK)).codes).toEqual([]);
  const [pid] = lines()[0].split(",");
  expect(lines().slice(0, 2)).toEqual([`${pid},server/discover,true`, `${pid},initialize,true`]);
});

test("a slow server of the old era gets no warning", async () => {
  const before = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1700);";
  expect((await json(serverProject({ before }), QUICK)).codes).toEqual([]);
});

const object = (properties, more) => ({ outputSchema: { type: "object", properties, ...more } });
const EMPTY = { content: [] };
const DRAFT_07 = { $schema: "http://json-schema.org/draft-07/schema#" };

test.each([
  [/clients refuse .*tool echo, inputSchema\.type/, { inputSchema: {} }, EMPTY],
  [/tool echo, title: expected string, received null/, { title: null }, EMPTY],
  [/tool echo, outputSchema\.type/, { outputSchema: { type: "array" } }, EMPTY],
  [
    /tool echo, outputSchema: can't resolve/,
    object({ a: { $ref: "#/$defs/a" } }),
    { ...EMPTY, structuredContent: {} },
  ],
  [
    /SDK 2 refuses .*unknown dialect/,
    object({}, { $schema: "http://json-schema.org/draft-04/schema#" }),
    { ...EMPTY, structuredContent: {} },
  ],
  [/result of echo, structuredContent: it is missing/, object({}), EMPTY],
  [
    /structuredContent\.a: .*format "email"/,
    object({ a: { type: "string", format: "email" } }),
    { ...EMPTY, structuredContent: { a: "x" } },
  ],
  [
    /SDK 2 refuses .*structuredContent\.a\.0/,
    object({ a: { prefixItems: [{ type: "number" }] } }),
    { ...EMPTY, structuredContent: { a: ["x"] } },
  ],
  [/result of echo, content: expected array/, {}, { content: "hi" }],
  [/result of echo, content\.0\.mimeType/, {}, { content: [{ type: "image", data: "AAAA" }] }],
  [/result of echo, content\.0\.type/, {}, { content: [{ type: "json" }] }],
  [
    undefined,
    object({ a: { type: "integer", format: "uint32" } }),
    { ...EMPTY, structuredContent: { a: 1 } },
  ],
  [undefined, { _meta: { a: null }, extra: 1 }, {}],
])("an answer is judged as the real clients judge it: %s", async (message, tool, result) => {
  const root = serverProject({ tools: [tool], handlers: `"tools/call": () => (${JSON.stringify(result)})` });
  const args = [path.join(root, "index.js")];
  const takes = async (connecting) => {
    const connected = await connecting;
    return connected
      .listTools()
      .then(() => connected.callTool({ name: "echo" }))
      .then(
        () => true,
        () => false,
      );
  };
  const [tested, ...verdicts] = await Promise.all([
    json(root, [...QUICK, "--call", "echo"]),
    takes(client({ command: process.execPath, args })),
    takes(secondClient(args)),
  ]);
  expect(tested.ok).toBe(verdicts.every(Boolean));
  expect(tested.diagnostics).toMatchObject(
    message ? [{ code: "answer-refused", message: expect.stringMatching(message) }] : [],
  );
});

test("the lists of prompts, resources and templates are judged too", async () => {
  const handlers = `initialize: ({ protocolVersion }) => ({ protocolVersion, capabilities: { prompts: {}, resources: {} }, serverInfo: { name: "demo", version: "1" } }),
    "prompts/list": () => ({ prompts: [{ name: "p", arguments: {} }] }),
    "resources/list": () => ({ resources: [{ name: "r" }] }),
    "resources/templates/list": () => ({ resourceTemplates: [{ name: "t" }] })`;
  const { diagnostics } = await json(serverProject({ handlers }, {}, { prompts_generated: true }), QUICK);
  expect(diagnostics.map(({ message }) => /in the (.*?):/.exec(message)[1])).toEqual([
    "resource r, uri",
    "resource template t, uriTemplate",
    "prompt p, arguments",
  ]);
});

test("a draft-07 outputSchema is a note, and a warning for Claude Desktop", async () => {
  const root = serverProject({ tools: [object({}, DRAFT_07)] });
  const severityWith = async (...flags) =>
    (await json(root, [...QUICK, ...flags])).find("output-schema-draft-07").severity;
  expect([await severityWith(), await severityWith("--host", "claude-desktop")]).toEqual(["note", "warning"]);
});
