import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";

const { REMOTE_URL = "", REMOTE_TOKEN } = process.env;
if (!/^https?:\/\//.test(REMOTE_URL) || !URL.canParse(REMOTE_URL)) {
  console.error("The server URL must be a full address, such as https://example.com/mcp");
  process.exit(1);
}
const url = new URL(REMOTE_URL);
if (REMOTE_TOKEN && url.protocol === "http:" && !["localhost", "127.0.0.1", "[::1]"].includes(url.hostname)) {
  console.error("The token would cross the network unencrypted: use an https:// URL");
  process.exit(1);
}

const headers = REMOTE_TOKEN ? { Authorization: `Bearer ${REMOTE_TOKEN}` } : {};
const remote = new StreamableHTTPClientTransport(url, { requestInit: { headers } });
const host = new StdioServerTransport();
let initializeId;

host.onmessage = async (message) => {
  if (message.method === "initialize") initializeId = message.id;
  try {
    await remote.send(message);
  } catch (error) {
    // Without an answer, the host would wait until its timeout.
    if (message.method === undefined || message.id === undefined) return;
    const reason =
      error.code > 0 ? `it answered HTTP ${error.code}` : (error.cause?.message ?? error.message);
    await host.send({
      jsonrpc: "2.0",
      id: message.id,
      error: { code: -32603, message: `Cannot use ${url.origin}: ${reason}` },
    });
  }
};

remote.onmessage = async (message) => {
  if (message.id === initializeId && message.result?.protocolVersion)
    remote.setProtocolVersion(message.result.protocolVersion);
  await host.send(message);
};
remote.onerror = (error) => console.error(error.message);

process.stdin.on("end", async () => {
  await remote.terminateSession().catch(() => {});
  await remote.close();
});

await remote.start();
await host.start();
