import { type HookAnswer, type HookInput, OWN_TOOL_PREFIX } from "#core/entries/hook.ts";
import type { Caller } from "#core/project/caller.ts";
import { findCaller } from "#core/session/find-caller.ts";
import { asObject, asString, type JsonObject } from "#core/text/json.ts";

const STAMPED = ["session", "transcript", "agent", "cwd"];

/**
 * The server outlives `/clear` and serves subagents too, so it cannot know who is calling. This hook
 * writes that into each call, over anything that the model put there.
 */
export function stampCaller({ caller, cwd, toolName, toolInput }: HookInput): HookAnswer | undefined {
  if (!toolName.startsWith(OWN_TOOL_PREFIX)) return undefined;
  const { session, transcript, agent } = caller;
  return { updatedInput: { ...toolInput, _caller: { session, transcript, agent, cwd } } };
}

/** Splits a call into its caller and its arguments. Other MCP clients send no stamp. */
export async function readStamp(
  { _caller, ...args }: JsonObject,
  openedIn: string,
): Promise<{ caller: Caller; args: JsonObject }> {
  const [session, transcript, agent, cwd = openedIn] = STAMPED.map((key) => asString(asObject(_caller)[key]));
  return {
    caller: await findCaller({ openedIn, cwd, session, transcript, agent, isStamped: _caller !== undefined }),
    args,
  };
}
