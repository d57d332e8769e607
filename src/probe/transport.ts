import { setTimeout as delay } from "node:timers/promises";
import { MIB } from "../support/limits.js";
import type { Command } from "./installation.js";
import { parseJSONRPCMessage, type JSONRPCMessage, type Transport } from "./libraries.js";
import { startProcessTree, type ProcessTree } from "./process-tree.js";

const MOST_MESSAGE_BYTES = 16 * MIB;
const MOST_STRAY_LINES = 200;
const KEPT_STDERR = 64 * 1024;
const KEPT_OF_A_LINE = 16 * 1024;
/** How long a server gets to end by itself, and its last output to arrive. */
const GRACE_MS = 300;
const NEWLINE = 0x0a;

export type Ending =
  { error: unknown } | { code: number | null; signal: NodeJS.Signals | null } | { flood: string };

function asMessage(text: string): JSONRPCMessage | undefined {
  try {
    return parseJSONRPCMessage(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** The stdio transport, with an eye on all that the SDK's own would drop: stray text, stderr and how the server ended. */
export class ObservedTransport implements Transport {
  onclose?: () => void;
  onmessage?: (message: JSONRPCMessage) => void;
  /** The first text on stdout that was not JSON-RPC. */
  strayLine?: string;
  /** The server's answer to `initialize`, as it was sent. */
  firstResult?: unknown;
  /** Set if the connection ended before we closed it. */
  ending?: Ending;
  private stderrEnd = "";
  private strayLines = 0;
  private partial: Buffer[] = [];
  private partialBytes = 0;
  private tree?: ProcessTree;
  private drained: Promise<unknown> = Promise.resolve();
  private closing?: Promise<void>;

  constructor(private readonly command: Command) {}

  /** Whole lines only, so that no secret is cut in two and escapes masking. */
  get stderr(): string {
    const isCut = this.stderrEnd.length >= KEPT_STDERR;
    return isCut ? this.stderrEnd.replace(/^[^\n]*\n?/, "") : this.stderrEnd;
  }

  start(): Promise<void> {
    try {
      this.tree = startProcessTree(this.command, "pipe");
    } catch (error) {
      this.end({ error });
      return Promise.reject(new Error("the server could not be started"));
    }
    const { child } = this.tree;
    this.drained = new Promise((resolve) => child.on("close", resolve).on("error", resolve));
    child.on("error", (error) => this.end({ error }));
    // A grandchild may hold the pipes open for ever, so the wait for the last output is short.
    child.on("exit", (code, signal) => void this.lastOutput().then(() => this.end({ code, signal })));
    child.stdin?.on("error", () => {});
    child.stdout?.on("data", (chunk: Buffer) => this.receive(chunk));
    child.stderr
      ?.setEncoding("utf8")
      .on("data", (text: string) => (this.stderrEnd = (this.stderrEnd + text).slice(-KEPT_STDERR)));
    return Promise.resolve();
  }

  send(message: JSONRPCMessage): Promise<void> {
    const stdin = this.tree?.child.stdin;
    if (stdin && stdin.writableLength > MOST_MESSAGE_BYTES)
      this.end({ flood: "it keeps asking, and reads no answers" });
    else if (stdin?.writable) stdin.write(`${JSON.stringify(message)}\n`);
    return Promise.resolve();
  }

  close(): Promise<void> {
    return (this.closing ??= this.stop());
  }

  private async stop(): Promise<void> {
    const child = this.tree?.child;
    child?.stdin?.end();
    await this.lastOutput();
    this.tree?.kill();
    await this.lastOutput();
    child?.stdout?.destroy();
    child?.stderr?.destroy();
    const rest = Buffer.concat(this.partial, Math.min(this.partialBytes, KEPT_OF_A_LINE)).toString();
    // A message that we cut off by stopping the server is not its fault.
    if (rest !== "" && (this.ending || !rest.startsWith("{"))) this.strayLine ??= rest;
    this.onclose?.();
  }

  private async lastOutput(): Promise<void> {
    const stopWaiting = new AbortController();
    await Promise.race([this.drained, delay(GRACE_MS, undefined, { signal: stopWaiting.signal })]);
    stopWaiting.abort();
  }

  private end(ending: Ending): void {
    if (this.closing) return;
    this.ending = ending;
    if ("flood" in ending) this.tree?.child.stdout?.destroy();
    void this.close();
  }

  private receive(chunk: Buffer): void {
    let start = 0;
    for (
      let end;
      (end = chunk.indexOf(NEWLINE, start)) !== -1 && this.strayLines < MOST_STRAY_LINES;
      start = end + 1
    ) {
      this.handleLine(
        Buffer.concat([...this.partial, chunk.subarray(start, end)])
          .toString()
          .replace(/\r$/, ""),
      );
      [this.partial, this.partialBytes] = [[], 0];
    }
    if (this.strayLines >= MOST_STRAY_LINES) return this.end({ flood: "it floods stdout" });
    if (this.partialBytes > MOST_MESSAGE_BYTES)
      return this.end({ flood: `a line on stdout is longer than ${MOST_MESSAGE_BYTES / MIB} MiB` });
    if (start < chunk.length) this.partial.push(chunk.subarray(start));
    this.partialBytes += chunk.length - start;
  }

  private handleLine(line: string): void {
    // Text without a line end sticks to the front of the next message, which is still worth having.
    const start = Math.max(0, line.indexOf('{"'));
    const message = asMessage(line.slice(start));
    if (!message || line.slice(0, start).trim() !== "") {
      this.strayLines++;
      this.strayLine ??= line.slice(0, message ? Math.min(start, KEPT_OF_A_LINE) : KEPT_OF_A_LINE);
    }
    if (!message) return;
    if ("result" in message) this.firstResult ??= message.result;
    this.onmessage?.(message);
  }
}
