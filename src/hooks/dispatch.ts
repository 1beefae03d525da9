import type { JsonObject } from "../platform/json.ts";
import { orLog } from "../platform/log.ts";
import { type HookAnswer, type HookInput, readHookInput, writeHookOutput } from "./protocol.ts";
import { onSessionStart } from "./session-start.ts";
import { OWN_TOOL_PREFIX, stampCaller } from "./stamp.ts";

type Handler = (input: HookInput) => HookAnswer | Promise<HookAnswer>;

const HANDLERS = new Map<string, Handler>([
  ["SessionStart", onSessionStart],
  ["PreToolUse", (input) => (input.toolName.startsWith(OWN_TOOL_PREFIX) ? stampCaller(input) : {})],
]);

/** Answers any hook event. A failure goes to the log and never reaches the session. */
export async function runHook(raw: JsonObject, openedIn: string | undefined): Promise<string> {
  const output = await orLog("running a hook", async () => {
    const input = readHookInput(raw, openedIn);
    return writeHookOutput(input.event, (await HANDLERS.get(input.event)?.(input)) ?? {});
  });
  return output ?? "";
}
