import type { CallToolResult, JSONRPCMessage, Transport } from "@modelcontextprotocol/server";
import { StdioServerTransport } from "@modelcontextprotocol/server/stdio";
import { orLog } from "#core/platform/log.ts";
import { asObject, type JsonObject } from "#core/text/json.ts";

type Answer = (input: JsonObject) => Promise<CallToolResult>;

/**
 * Stdio, with the calls of `hidden` tools answered on the spot. No model sees those: hooks and the mod call them instead
 * of starting a process, and so often that the SDK's checks of a request would take longer than they do.
 */
export function shortcutTransport(hidden: Readonly<Record<string, Answer>>): Transport {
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
    const answer = isCall && Object.entries(hidden).find(([name]) => name === message.params?.name)?.[1];
    if (!answer) return transport.onmessage?.(message);
    void orLog("answering a hook or the mod", async () => {
      const result = { ...(await answer(asObject(message.params?.arguments))), resultType: "complete" };
      await wire.send({ jsonrpc: "2.0", id: message.id, result });
    });
  };
  return transport;
}
