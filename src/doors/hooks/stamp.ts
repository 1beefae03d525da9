import { type HookAnswer, type HookInput, OWN_TOOL_PREFIX } from "#core/entries/hook.ts";
import { type Caller, sessionProject } from "#core/project/caller.ts";
import { withHostingSession } from "#core/session/clients.ts";
import { asObject, asString, type JsonObject } from "#core/text/json.ts";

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
export function readStamp({ _caller, ...args }: JsonObject, openedIn: string): { caller: Caller; args: JsonObject } {
  const stamp = asObject(_caller);
  const caller = {
    project: sessionProject(openedIn, asString(stamp.cwd) ?? openedIn),
    cwd: asString(stamp.cwd) ?? openedIn,
    session: asString(stamp.session) ?? asString(process.env.CLAUDE_CODE_SESSION_ID),
    transcript: asString(stamp.transcript),
    agent: asString(stamp.agent),
    isStamped: _caller !== undefined,
  };
  return { caller: withHostingSession(caller), args };
}
