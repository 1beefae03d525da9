import type { AgentName } from "#core/platform/agents.ts";
import type { Caller } from "#core/project/caller.ts";
import type { LoadedSettings } from "#core/project/settings.ts";
import type { JsonObject } from "#core/text/json.ts";
import { lines, present } from "#core/text/text.ts";

export type HookEvent =
  | `Session${"Start" | "End"}`
  | `${"Pre" | "Post"}ToolUse`
  | "PostToolBatch"
  | "UserPromptSubmit"
  | "SubagentStart"
  | "Stop"
  | "StopFailure"
  | "PreCompact";

/** What the client tells a hook. It is narrowed by hand: it comes with every tool call, and grows with each release. */
export interface HookInput extends LoadedSettings {
  event: string;
  /** The agent that runs the hook. */
  host: AgentName;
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

export const OWN_TOOL_PREFIX = "mcp__plugin_handover_handover__";

/** A feature's checks for each event. */
export type Hooks = Readonly<Partial<Record<HookEvent, readonly Check[]>>>;
