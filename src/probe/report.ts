import type { JsonObject } from "../support/json.js";

/** What the server said of itself, if it answered. */
export interface ServerReport {
  server?: { name: string; version: string };
  tools: { name: string; description?: string }[];
  prompts?: string[];
  resources?: string[];
  call?: { tool: string; text: string; result: JsonObject };
}
