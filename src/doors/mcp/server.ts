import { type CallToolResult, CLIENT_INFO_META_KEY, Server } from "@modelcontextprotocol/server";
import { inputSchemaOf, type Tool } from "#core/entries/tool.ts";
import { HandoverError, messageOf } from "#core/platform/errors.ts";
import { logError } from "#core/platform/log.ts";
import { FIRST_WITH_MODS, isAtLeast } from "#core/platform/version.ts";
import { isOff } from "#core/session/off.ts";
import { asObject, type JsonObject } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { printable } from "#core/text/text.ts";
import { doneTool } from "#features/finish/tools.ts";
import { handoverTools } from "#features/handover/tools.ts";
import { JOB_TOOL } from "#features/jobs/tools.ts";
import { KNOWLEDGE_TOOLS } from "#features/knowledge/tools.ts";
import { REVIEW_TOOLS } from "#features/review/tools.ts";
import { SESSION_TOOLS } from "#features/sessions/tools.ts";
import { SETUP_TOOL } from "#features/setup/tools.ts";
import manifest from "../../../plugin.json" with { type: "json" };
import { CONTRIBUTORS } from "../contributors.ts";
import { readStamp } from "../hooks/stamp.ts";

const TOOLS: Tool[] = [
  ...handoverTools(CONTRIBUTORS),
  doneTool(CONTRIBUTORS),
  ...KNOWLEDGE_TOOLS,
  ...SESSION_TOOLS,
  ...REVIEW_TOOLS,
  JOB_TOOL,
  SETUP_TOOL,
];

/** A mod can call only what is listed. Listed for apps alone, it is kept from the model. */
const MOD_TOOL = {
  name: "mod",
  description: "For Handover's mod only",
  inputSchema: { type: "object" as const },
  _meta: { ui: { visibility: ["app"] } },
};

function mayHaveMods(client: unknown): boolean {
  const { name, version } = asObject(client);
  return name === "claude-code" && isAtLeast(String(version), FIRST_WITH_MODS);
}

/** The low-level server, because the high-level one would check a call's input before its stamp is taken off. */
export function createServer(openedIn: string): Server {
  const server = new Server({ name: manifest.name, version: manifest.version }, { capabilities: { tools: {} } });
  server.setRequestHandler("tools/list", (_, { mcpReq }) => ({
    tools: [
      ...(isOff() ? [] : TOOLS).map((tool) => ({
        name: tool.name,
        description: tool.description,
        inputSchema: inputSchemaOf(tool),
        annotations: { readOnlyHint: tool.readOnly, destructiveHint: tool.rewrites ?? false, openWorldHint: false },
      })),
      ...(mayHaveMods(asObject(mcpReq.envelope)[CLIENT_INFO_META_KEY] ?? server.getClientVersion()) ? [MOD_TOOL] : []),
    ],
  }));
  server.setRequestHandler("tools/call", ({ params: { name, arguments: input = {} } }) =>
    callTool(name, input, openedIn),
  );
  return server;
}

function callTool(name: string, input: JsonObject, openedIn: string): Promise<CallToolResult> {
  return resultOf(name, async () => {
    if (isOff()) throw new HandoverError("HANDOVER_OFF keeps this session out of Handover.");
    const tool = TOOLS.find((candidate) => candidate.name === name);
    if (!tool)
      throw new HandoverError(
        `There is no tool "${name}". The tools are ${TOOLS.map((known) => known.name).join(", ")}.`,
      );
    const { caller, args } = await readStamp(input, openedIn);
    return printable(redact(await tool.run(args, caller)));
  });
}

export async function resultOf(tool: string, run: () => Promise<string>): Promise<CallToolResult> {
  try {
    return { content: [{ type: "text", text: await run() }] };
  } catch (error) {
    if (!(error instanceof HandoverError)) logError(`running the tool ${tool}`, error);
    return { content: [{ type: "text", text: printable(redact(messageOf(error))) }], isError: true };
  }
}
