import fs from "node:fs";
import path from "node:path";
import { project, tree } from "./index.js";

const TOOL = {
  name: "echo",
  description: "Echoes",
  inputSchema: { type: "object" },
  annotations: { readOnlyHint: true },
};

/** The source of a small MCP server with no dependencies. `handlers` is the source of more methods. */
export function serverSource({
  before = "",
  handlers = "",
  tools = [TOOL],
  guard = "true",
  onLine = "",
} = {}) {
  return `
const fs = require("node:fs"), path = require("node:path");
${before}
const text = (value) => ({ content: [{ type: "text", text: JSON.stringify(value) }] });
const handlers = {
  initialize: ({ protocolVersion }) => ({ protocolVersion, capabilities: { tools: {}, prompts: {} }, serverInfo: { name: "demo", version: "1.0.0" } }),
  "tools/list": () => ({ tools: ${JSON.stringify(tools.map((tool) => ({ ...TOOL, ...tool })))} }),
  "tools/call": (params) => text({ params, argv: process.argv.slice(2), env: process.env, cwd: process.cwd(), dir: __dirname }),
  ${handlers}
};
if (${guard}) require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const { id, method, params } = JSON.parse(line);
  if (id === undefined) return;
  ${onLine}
  let answer;
  try {
    answer = handlers[method] ? { result: handlers[method](params ?? {}) } : { error: { code: -32601, message: "Method not found" } };
  } catch (error) {
    answer = { error: { code: -32603, message: error.message } };
  }
  console.log(JSON.stringify({ jsonrpc: "2.0", id, ...answer }));
});`;
}

export const serverProject = (server, files, fields) =>
  project({ "index.js": serverSource(server), ...files }, { tools_generated: true, ...fields });

/** A file that each start of a server can add lines to, and the source that does. */
export function journal() {
  const file = path.join(tree({ lines: "" }), "lines");
  return {
    note: (expression) => `fs.appendFileSync(${JSON.stringify(file)}, ${expression} + "\\n")`,
    lines: () => fs.readFileSync(file, "utf8").split("\n").slice(0, -1),
  };
}
