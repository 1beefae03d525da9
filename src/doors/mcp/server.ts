import { type CallToolResult, Server } from "@modelcontextprotocol/server";
import manifest from "../../plugin.json" with { type: "json" };
import { readStamp } from "../hooks/stamp.ts";
import { HandoverError, messageOf } from "../platform/errors.ts";
import type { JsonObject } from "../platform/json.ts";
import { logError } from "../platform/log.ts";
import { redact } from "../platform/redact.ts";
import { printable } from "../platform/text.ts";
import { HANDOVER_TOOLS } from "./handover-tools.ts";
import { REVIEW_TOOLS } from "./review-tools.ts";
import { SETUP_TOOL } from "./setup-tool.ts";
import { inputSchemaOf, type Tool } from "./tool.ts";

const TOOLS: Tool[] = [...HANDOVER_TOOLS, ...REVIEW_TOOLS, SETUP_TOOL];

/** The low-level server, because the high-level one would check a call's input before its stamp is taken off. */
export function createServer(openedIn: string): Server {
  const server = new Server({ name: manifest.name, version: manifest.version }, { capabilities: { tools: {} } });
  server.setRequestHandler("tools/list", () => ({
    tools: TOOLS.map((tool) => ({
      name: tool.name,
      description: tool.description,
      inputSchema: inputSchemaOf(tool),
      annotations: { readOnlyHint: tool.readOnly, destructiveHint: false, openWorldHint: false },
    })),
  }));
  server.setRequestHandler("tools/call", ({ params: { name, arguments: input = {} } }) =>
    callTool(name, input, openedIn),
  );
  return server;
}

async function callTool(name: string, input: JsonObject, openedIn: string): Promise<CallToolResult> {
  try {
    const tool = TOOLS.find((candidate) => candidate.name === name);
    if (!tool)
      throw new HandoverError(
        `There is no tool "${name}". The tools are ${TOOLS.map((known) => known.name).join(", ")}.`,
      );
    const { caller, args } = readStamp(input, openedIn);
    return textResult(printable(redact(await tool.run(args, caller))));
  } catch (error) {
    if (!(error instanceof HandoverError)) logError(`running the tool ${name}`, error);
    return { ...textResult(printable(redact(messageOf(error)))), isError: true };
  }
}

function textResult(text: string): CallToolResult {
  return { content: [{ type: "text", text }] };
}
