import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { z } from "zod";

// Stdout is the connection to the host: log with console.error only.
const server = new McpServer({ name: "my-server", version: "0.1.0" });

server.registerTool(
  "greet",
  {
    description: "Greet someone by name",
    inputSchema: { name: z.string() },
    annotations: { readOnlyHint: true },
  },
  ({ name }) => ({ content: [{ type: "text", text: `${process.env.GREETING ?? "Hello"}, ${name}!` }] }),
);

await server.connect(new StdioServerTransport());
