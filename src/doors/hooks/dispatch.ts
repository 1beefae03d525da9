import { type Check, combine, readHookInput, writeHookOutput } from "#core/entries/hook.ts";
import { orLog } from "#core/platform/log.ts";
import type { JsonObject } from "#core/text/json.ts";

/** The checks for each event. */
export type Hooks = Readonly<Record<string, readonly Check[]>>;

/** Answers a hook event. A check that fails goes to the log, and stops neither the others nor the session. */
export async function runHook(hooks: Hooks, raw: JsonObject, openedIn: string | undefined): Promise<string> {
  const output = await orLog("running a hook", async () => {
    const input = readHookInput(raw, openedIn);
    const checks = (Object.hasOwn(hooks, input.event) && hooks[input.event]) || [];
    const answers = await Promise.all(checks.map((check) => orLog(`${input.event} hook`, () => check(input))));
    return writeHookOutput(input.event, combine(answers));
  });
  return output ?? "";
}
