import type { Control } from "../support/control.js";
import { asList, asObject, asText, type JsonObject } from "../support/json.js";
import { MIB } from "../support/limits.js";
import { ownVersion } from "../support/own-package.js";
import type { Command } from "./installation.js";
import {
  Client,
  ProtocolError,
  ProtocolErrorCode,
  SdkError,
  SdkErrorCode,
  specTypeSchemas,
} from "./libraries.js";
import { ObservedTransport } from "./transport.js";

const MOST_PAGES = 5000;
const MOST_LISTED_BYTES = 32 * MIB;

export interface Listed extends JsonObject {
  name: string;
}

const isUnknownMethod = (error: unknown) =>
  error instanceof ProtocolError && error.code === Number(ProtocolErrorCode.MethodNotFound);
export const isTimeout = (error: unknown) =>
  error instanceof SdkError && error.code === SdkErrorCode.RequestTimeout;

/** One conversation with a server. Results are read loosely, so that a faulty one can be described. */
export class Session {
  readonly transport: ObservedTransport;
  /** The request that is waiting for its answer, or was the last to. */
  method = "initialize";
  private readonly stopListening: () => void;
  private readonly client = new Client({ name: "mcpb", version: ownVersion() });

  constructor(
    command: Command,
    readonly timeoutMs: number,
    control: Control,
  ) {
    this.transport = new ObservedTransport(command);
    this.stopListening = control.onAbort(() => void this.transport.close());
  }

  async initialize(): Promise<{ name: string; version: string }> {
    await this.client.connect(this.transport, { timeout: this.timeoutMs });
    const { name = "", version = "" } = this.client.getServerVersion() ?? {};
    return { name, version };
  }

  /** Whether an error came from the server's own answer, so that the conversation can go on. */
  survives(error: unknown): boolean {
    return !this.transport.ending && !isTimeout(error);
  }

  request(method: string, params?: JsonObject, timeout = this.timeoutMs): Promise<JsonObject> {
    this.method = method;
    return this.client.request({ method, params }, specTypeSchemas.Result, { timeout });
  }

  /** Every page of a list. The timeout covers them all. */
  async list(kind: "tools" | "prompts" | "resources"): Promise<Listed[]> {
    if (!this.client.getServerCapabilities()?.[kind]) return [];
    const deadline = Date.now() + this.timeoutMs;
    const items: Listed[] = [];
    const cursors = new Set<string>();
    let bytes = 0;
    try {
      for (let cursor: string | undefined; ;) {
        const page = await this.request(
          `${kind}/list`,
          cursor ? { cursor } : undefined,
          Math.max(1, deadline - Date.now()),
        );
        if (!Array.isArray(page[kind])) throw new Error(`it has no list of ${kind}`);
        for (const item of asList(page[kind]).map(asObject)) {
          if (typeof item.name !== "string") throw new Error(`one of the ${kind} has no name`);
          items.push({ ...item, name: item.name });
        }
        cursor = asText(page.nextCursor);
        if (!cursor) return items;
        bytes += JSON.stringify(page).length;
        if (cursors.has(cursor) || cursors.add(cursor).size > MOST_PAGES || bytes > MOST_LISTED_BYTES)
          throw new Error("its pages never end");
      }
    } catch (error) {
      // Servers often claim prompts or resources and have no handler, which hosts put up with.
      if (kind !== "tools" && isUnknownMethod(error)) return items;
      throw error;
    }
  }

  close(): Promise<void> {
    this.stopListening();
    return this.transport.close();
  }
}
