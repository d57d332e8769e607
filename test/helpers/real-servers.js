import path from "node:path";
import { manifest, REPO, tree } from "./index.js";

export const INSTALLED = path.join(REPO, "test/servers");

const official = (name) => ({ name: `@modelcontextprotocol/server-${name}`, entry: "dist/index.js" });
const thought = { thought: "one", nextThoughtNeeded: false, thoughtNumber: 1, totalThoughts: 1 };

/** `call` is a tool call whose answer is the same on every run. */
export const SERVERS = [
  {
    ...official("filesystem"),
    args: ["${__dirname}"],
    tools: 14,
    call: ["read_text_file", { path: "missing.txt", head: 1, tail: 1 }],
  },
  { ...official("memory"), tools: 9, call: ["read_graph", {}] },
  { ...official("everything"), args: ["stdio"], tools: 13, call: ["get-tiny-image", {}] },
  { ...official("sequential-thinking"), tools: 1, call: ["sequentialthinking", thought] },
  {
    name: "@playwright/mcp",
    entry: "cli.js",
    args: ["--headless"],
    tools: 25,
    call: ["browser_resize", { width: "wide" }],
  },
  {
    name: "mcp-memory-libsql",
    entry: "dist/index.js",
    env: { LIBSQL_URL: "file:${__dirname}/memory.db" },
    tools: 6,
    call: ["read_graph", {}],
  },
];

/** A project that depends on one server. Its packages are hoisted above it, as in a workspace. */
export function wrapperProject({ name, entry, args = [], env }, parent = INSTALLED) {
  const entry_point = `node_modules/${name}/${entry}`;
  const config = { args: [`\${__dirname}/${entry_point}`, ...args], env };
  const fields = { server: { entry_point }, config, tools_generated: true, prompts_generated: true };
  return tree(
    { "package.json": { dependencies: { [name]: "*" } }, "manifest.json": manifest(fields) },
    parent,
  );
}
