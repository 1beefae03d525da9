import { combine, type HookAnswer, type HookInput, type Hooks } from "#core/entries/hook.ts";
import { orLog } from "#core/platform/log.ts";
import { isOff, noteOff } from "#core/session/off.ts";
import type { JsonObject } from "#core/text/json.ts";
import { readHookInput, writeHookOutput } from "./protocol.ts";

/** Answers a hook event. A check that fails goes to the log, and stops neither the others nor the session. */
export async function runHook(
  features: readonly Hooks[],
  raw: JsonObject,
  openedIn: string | undefined,
): Promise<string> {
  const output = await orLog("running a hook", async () => {
    const input = await readHookInput(raw, openedIn);
    return writeHookOutput(input.event, await runChecks(features, input));
  });
  return output ?? "";
}

export async function runChecks(features: readonly Hooks[], input: HookInput): Promise<HookAnswer> {
  if (isOff()) {
    if (input.caller.session) noteOff(input.caller.session);
    return {};
  }
  const checks = features.flatMap((hooks) => Object.entries(hooks).find(([event]) => event === input.event)?.[1] ?? []);
  return combine(await Promise.all(checks.map((check) => orLog(`${input.event} hook`, () => check(input)))));
}
