import type { JsonObject } from "./json.js";

/** A call of a tool that the author asked for. */
export interface Call {
  tool: string;
  args: JsonObject;
  /** Texts that the answer must hold. */
  expect: string[];
}
