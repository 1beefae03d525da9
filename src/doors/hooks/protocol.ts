import type { HookAnswer, HookInput } from "#core/entries/hook.ts";
import { OTHER_AGENTS } from "#core/platform/agents.ts";
import { loadSettings } from "#core/project/settings.ts";
import { findCaller } from "#core/session/find-caller.ts";
import { asNumber, asObject, asObjects, asString, type JsonObject, parseObject } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { printable } from "#core/text/text.ts";
import { textOf } from "#core/transcript/events.ts";

export async function readHookInput(raw: JsonObject, openedIn: string | undefined): Promise<HookInput> {
  const cwd = asString(raw.cwd) ?? openedIn ?? process.cwd();
  const [session, transcript, agent] = [raw.session_id, raw.transcript_path, raw.agent_id].map(asString);
  const caller = await findCaller({ openedIn, cwd, session, transcript, agent });
  return {
    event: asString(raw.hook_event_name) ?? "",
    host: OTHER_AGENTS.find((name) => name === raw.host) ?? "claude",
    caller,
    cwd,
    source: asString(raw.source),
    toolName: asString(raw.tool_name) ?? "",
    toolInput: asObject(nested(raw.tool_input)),
    toolResponse: asObject(nested(raw.tool_response)),
    toolCalls: asObjects(nested(raw.tool_calls)).map((call) => ({
      name: asString(call.tool_name) ?? "",
      input: asObject(call.tool_input),
      output: textOf(call.tool_response),
    })),
    window: asNumber(asObject(nested(raw.context_window)).context_window_size),
    ...loadSettings(caller.project),
  };
}

/** Through an `mcp_tool` hook, objects and arrays arrive as JSON text. */
function nested(value: unknown): unknown {
  return typeof value === "string" ? parseObject(`{"value":${value || null}}`)?.value : value;
}

/** Empty when there is nothing to say. */
export function writeHookOutput(event: string, { context, notice, updatedInput, decision }: HookAnswer): string {
  const safe = (text: string | undefined) => (text ? printable(redact(text)) : undefined);
  const specific = (context || updatedInput || decision) && {
    hookEventName: event,
    additionalContext: safe(context),
    updatedInput,
    permissionDecision: decision?.kind,
    permissionDecisionReason: safe(decision?.reason),
  };
  return specific || notice
    ? JSON.stringify({ systemMessage: safe(notice), hookSpecificOutput: specific || undefined })
    : "";
}
