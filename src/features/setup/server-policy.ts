import { asObjects, type JsonObject } from "#core/text/json.ts";

/** What the client calls our MCP server. */
export const SERVER_NAME = "plugin:handover:handover";

/** The key of the client's settings that surely keeps the server from starting. Only the client knows every policy. */
export function blockingKey(layers: readonly JsonObject[]): string | undefined {
  const entries = (key: string) => layers.flatMap((layer) => asObjects(layer[key]));
  const isNamed = ({ serverName }: JsonObject) => serverName === SERVER_NAME;
  if (entries("deniedMcpServers").some(isNamed)) return "deniedMcpServers";
  const hasList = layers.some(({ allowedMcpServers }) => Array.isArray(allowedMcpServers));
  const mayPass = entries("allowedMcpServers").some((entry) => isNamed(entry) || entry.serverCommand);
  return hasList && !mayPass ? "allowedMcpServers" : undefined;
}
