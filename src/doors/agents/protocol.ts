// The hooks of Codex and Gemini CLI, and of our plugin for OpenCode, in Claude Code's terms.

import { resolve } from "node:path";
import { type HookAnswer, type HookEvent, OWN_TOOL_PREFIX } from "#core/entries/hook.ts";
import type { OtherAgent } from "#core/platform/agents.ts";
import { asObject, asString, type JsonObject } from "#core/text/json.ts";
import { redact } from "#core/text/redact.ts";
import { lines, printable } from "#core/text/text.ts";
import { writeHookOutput } from "../hooks/protocol.ts";

const EVENTS: Record<string, HookEvent> = {
  BeforeAgent: "UserPromptSubmit",
  BeforeTool: "PreToolUse",
  AfterAgent: "Stop",
};
const OWN_TOOL = /^(?:mcp_+)?handover_+/;

export function fromAgent(host: OtherAgent, raw: JsonObject): JsonObject {
  const { session_id, transcript_path, source, tool_input } = raw;
  const [event = "", tool = "", cwd = process.cwd()] = [raw.hook_event_name, raw.tool_name, raw.cwd].map(asString);
  const { dir_path, workdir = dir_path } = asObject(tool_input);
  return {
    host,
    hook_event_name: EVENTS[event] ?? event,
    session_id,
    transcript_path,
    source,
    cwd: resolve(cwd, asString(workdir) ?? "."),
    tool_name: /^(?:run_shell_command|bash)$/.test(tool) ? "Bash" : tool.replace(OWN_TOOL, OWN_TOOL_PREFIX),
    tool_input,
  };
}

/** None of them lets a hook ask the person, so a question becomes a refusal that the agent can pass on. */
export function toAgent(host: OtherAgent, event: string, { context, notice, decision }: HookAnswer): string {
  if (!decision) return writeHookOutput(event, { context: event === "SessionStart" ? context : undefined, notice });
  const more =
    decision.kind === "ask" &&
    "Handover can't ask the user from here, so this was not run. Tell them, and they can run it in a terminal.";
  const reason = printable(redact(lines(decision.reason, more)));
  return host === "gemini"
    ? JSON.stringify({ decision: "deny", reason })
    : writeHookOutput(event, { decision: { kind: "deny", reason } });
}
