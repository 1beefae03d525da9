import type { JSONRPCMessage, Transport } from "@modelcontextprotocol/server";
import { StdioServerTransport } from "@modelcontextprotocol/server/stdio";
import { orLog } from "#core/platform/log.ts";
import { asObject, type JsonObject } from "#core/text/json.ts";

/** Hooks call this tool instead of starting a process. It is not listed, so no model sees it. */
const HOOK_TOOL = "hook";

/**
 * Stdio, with hook calls answered on the spot. Two come with each tool call, and the SDK's checks
 * of a request take longer than the hooks do.
 */
export function hookTransport(answer: (input: JsonObject) => Promise<string>): Transport {
  const wire = new StdioServerTransport();
  const transport: Transport = {
    start: () => wire.start(),
    send: (message) => wire.send(message),
    close: () => wire.close(),
  };
  wire.onclose = () => transport.onclose?.();
  wire.onerror = (error) => transport.onerror?.(error);
  wire.onmessage = (message: JSONRPCMessage) => {
    const isCall = "id" in message && "method" in message && message.method === "tools/call";
    if (!isCall || message.params?.name !== HOOK_TOOL) return transport.onmessage?.(message);
    void orLog("answering a hook", async () => {
      const text = await answer(asObject(message.params?.arguments));
      await wire.send({
        jsonrpc: "2.0",
        id: message.id,
        result: { content: [{ type: "text", text }], resultType: "complete" },
      });
    });
  };
  return transport;
}
