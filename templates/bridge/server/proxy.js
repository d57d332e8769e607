import { Server } from "@modelcontextprotocol/server";

/** The host decides how long it waits, and cancels the request when it has had enough. */
const NO_TIMEOUT = 2 ** 31 - 1;
const ANY_RESULT = { "~standard": { version: 1, vendor: "bridge", validate: (value) => ({ value }) } };
/** What a server may ask of a host, by the capability that allows it. */
const QUESTIONS = {
  elicitation: "elicitation/create",
  sampling: "sampling/createMessage",
  roots: "roots/list",
};

/** A server for the host that passes everything on to `remote`. The SDK translates between the eras. */
export function createProxy(remote, hostEra, hostCapabilities) {
  const capabilities = remote.getServerCapabilities() ?? {};
  const server = new Server(remote.getServerVersion() ?? { name: "my-server", version: "0.1.0" }, {
    capabilities,
    instructions: remote.getInstructions(),
  });

  async function forward({ method, params }, { mcpReq }) {
    const { signal, inputResponses, _meta: { progressToken } = {} } = mcpReq;
    const onprogress = (progress) =>
      mcpReq.notify({ method: "notifications/progress", params: { ...progress, progressToken } });
    const options = {
      signal,
      timeout: NO_TIMEOUT,
      onprogress: progressToken === undefined ? undefined : onprogress,
      // A host of the new era answers the remote server's questions by calling again.
      allowInputRequired: hostEra === "modern",
    };
    const sent = { ...params, inputResponses, requestState: mcpReq.requestState() };
    // This also sends the headers that a tool's arguments ask for.
    if (method === "tools/call") return remote.callTool(sent, options);
    return remote.request({ method, params: sent }, ANY_RESULT, options);
  }

  server.fallbackRequestHandler = forward;
  if (capabilities.tools) {
    const tools = new Map();
    server.setRequestHandler("tools/list", async (request, context) => {
      const page = await forward(request, context);
      for (const tool of page.tools) tools.set(tool.name, tool);
      return page;
    });
    // The old era has no structured results other than objects.
    server.setRequestHandler("tools/call", async (request, context) =>
      server.projectCallToolResult(
        await forward(request, context),
        tools.get(request.params.name)?.outputSchema,
      ),
    );
  }
  server.fallbackNotificationHandler = (notification) => remote.notification(notification);
  remote.fallbackNotificationHandler = (notification) => server.notification(notification);
  for (const [capability, method] of Object.entries(QUESTIONS)) {
    if (hostCapabilities[capability])
      remote.setRequestHandler(method, (request) => server.request(request, { timeout: NO_TIMEOUT }));
  }
  return server;
}
