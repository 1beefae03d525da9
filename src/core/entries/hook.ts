import { type Caller, sessionProject } from "#core/project/caller.ts";
import { type LoadedSettings, loadSettings } from "#core/project/settings.ts";
import { asNumber, asObject, asObjects, asString, type JsonObject, parseObject } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { lines, present, printable } from "#core/text/text.ts";
import { textOf } from "#core/transcript/events.ts";

/** What the client tells a hook. It is narrowed by hand: it comes with every tool call, and grows with each release. */
export interface HookInput extends LoadedSettings {
  event: string;
  caller: Caller;
  cwd: string;
  source?: string;
  toolName: string;
  toolInput: JsonObject;
  toolResponse: JsonObject;
  /** The calls of one batch, each with the text that the model gets. */
  toolCalls: { name: string; input: JsonObject; output: string }[];
  /** The model's context window, in tokens. */
  window?: number;
}

/** What a hook may answer. There is no way to say "allow": hooks never grant a permission. */
export interface HookAnswer {
  /** For the agent. */
  context?: string;
  /** For the user. */
  notice?: string;
  updatedInput?: JsonObject;
  decision?: { kind: "ask" | "deny"; reason: string };
}

/** The answers of several checks as one. A denial goes before a question. */
export function combine(answers: readonly (HookAnswer | undefined)[]): HookAnswer {
  const decisions = present(...answers.map((answer) => answer?.decision));
  return {
    context: present(...answers.map((answer) => answer?.context)).join("\n\n"),
    notice: lines(...answers.map((answer) => answer?.notice)),
    updatedInput: answers.find((answer) => answer?.updatedInput)?.updatedInput,
    decision: decisions.find(({ kind }) => kind === "deny") ?? decisions[0],
  };
}

export type Check = (input: HookInput) => HookAnswer | undefined | Promise<HookAnswer | undefined>;

export function readHookInput(raw: JsonObject, openedIn: string | undefined): HookInput {
  const cwd = asString(raw.cwd) ?? openedIn ?? process.cwd();
  const project = sessionProject(openedIn ?? cwd, cwd);
  return {
    event: asString(raw.hook_event_name) ?? "",
    caller: {
      project,
      session: asString(raw.session_id),
      transcript: asString(raw.transcript_path),
      agent: asString(raw.agent_id),
    },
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
    ...loadSettings(project),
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
