import { type Caller, sessionProject } from "../operations/caller.ts";
import { asObject, asString, type JsonObject, parseObject } from "../platform/json.ts";

/** What the client tells a hook. It is narrowed by hand: it comes with every tool call, and grows with each release. */
export interface HookInput {
  event: string;
  caller: Caller;
  cwd: string;
  source?: string;
  toolName: string;
  toolInput: JsonObject;
}

/** What a hook may answer. There is no way to say "allow": hooks never grant a permission. */
export interface HookAnswer {
  /** For the agent. */
  context?: string;
  /** For the user. */
  notice?: string;
  updatedInput?: JsonObject;
}

export function readHookInput(raw: JsonObject, openedIn: string | undefined): HookInput {
  const cwd = asString(raw.cwd) ?? openedIn ?? process.cwd();
  return {
    event: asString(raw.hook_event_name) ?? "",
    caller: {
      project: sessionProject(openedIn ?? cwd, cwd),
      session: asString(raw.session_id),
      transcript: asString(raw.transcript_path),
      agent: asString(raw.agent_id),
    },
    cwd,
    source: asString(raw.source),
    toolName: asString(raw.tool_name) ?? "",
    toolInput: nested(raw.tool_input),
  };
}

/** Through an `mcp_tool` hook, an object arrives as JSON text. */
function nested(value: unknown): JsonObject {
  return asObject(typeof value === "string" ? parseObject(value) : value);
}

/** Empty when there is nothing to say. */
export function writeHookOutput(event: string, { context, notice, updatedInput }: HookAnswer): string {
  const specific = (context || updatedInput) && {
    hookEventName: event,
    additionalContext: context || undefined,
    updatedInput,
  };
  return specific || notice
    ? JSON.stringify({ systemMessage: notice || undefined, hookSpecificOutput: specific || undefined })
    : "";
}
