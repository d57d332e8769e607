import { getProxyForUrl } from "proxy-from-env";
import { Agent, ProxyAgent, request, type Dispatcher } from "undici";
import { messageOf } from "../diagnostics/error.js";

export interface HttpRequest {
  method?: Dispatcher.HttpMethod;
  headers?: Record<string, string>;
  body?: Dispatcher.DispatchOptions["body"];
  /** How long the other side may be silent. */
  timeoutMs?: number;
  signal?: AbortSignal;
}

export type HttpResponse = Dispatcher.ResponseData;

const MOST_TEXT_BYTES = 8 * 1024 * 1024;

/** One request, through the proxy that the environment names. It follows no redirect, so a token goes nowhere else. */
export function send(
  url: string,
  { timeoutMs = 30_000, ...options }: HttpRequest = {},
): Promise<HttpResponse> {
  const proxy = getProxyForUrl(url);
  const limits = { headersTimeout: timeoutMs, bodyTimeout: timeoutMs };
  const dispatcher = proxy
    ? new ProxyAgent({ uri: proxy, proxyTunnel: url.startsWith("https:"), ...limits })
    : new Agent(limits);
  return request(url, {
    ...options,
    ...limits,
    headers: { "user-agent": "mcpb", ...options.headers },
    dispatcher,
    reset: true,
  });
}

export async function textOf({ body }: HttpResponse): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MOST_TEXT_BYTES) throw new Error("the answer is too large");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

/** An address as it may be shown: without its password or query. */
export const publicUrl = (url: string) => url.replace(/\/\/[^/]*@/, "//").replace(/\?.*/, "");

/** Where several addresses were tried, the error holds one for each and no message of its own. */
export const networkCause = (error: unknown) =>
  messageOf(error instanceof AggregateError ? error.errors[0] : error);
