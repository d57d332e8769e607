import fs from "node:fs/promises";
import path from "node:path";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { z } from "zod";

const file = path.join(process.env.NOTES_FOLDER ?? ".", "notes.txt");
const server = new McpServer({ name: "notes", version: "1.0.0" });
const reply = (text) => ({ content: [{ type: "text", text }] });

server.registerTool(
  "add_note",
  {
    description: "Add a note",
    inputSchema: { text: z.string().describe("The note, on one line") },
    annotations: { readOnlyHint: false, destructiveHint: false },
  },
  async ({ text }) => {
    await fs.mkdir(path.dirname(file), { recursive: true });
    await fs.appendFile(file, `${text.replaceAll("\n", " ")}\n`);
    return reply("Noted.");
  },
);

server.registerTool(
  "list_notes",
  { description: "List all notes", annotations: { readOnlyHint: true } },
  async () => {
    try {
      return reply(await fs.readFile(file, "utf8"));
    } catch (error) {
      if (error.code === "ENOENT") return reply("There are no notes yet.");
      throw error;
    }
  },
);

await server.connect(new StdioServerTransport());
