import { combine, type HookAnswer, type HookInput, type Hooks } from "#core/entries/hook.ts";
import { orLog } from "#core/platform/log.ts";
import { isOff, noteOff } from "#core/session/off.ts";
import { takeUnreadable } from "#core/state/unreadable.ts";
import type { JsonObject } from "#core/text/json.ts";
import { lines } from "#core/text/text.ts";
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
  const answers = await Promise.all(checks.map((check) => orLog(`${input.event} hook`, () => check(input))));
  return combine(input.event === "SessionStart" ? [...answers, tellUnreadable()] : answers);
}

const MAX_UNREADABLE = 3;

function tellUnreadable(): HookAnswer {
  const messages = takeUnreadable().slice(0, MAX_UNREADABLE);
  const heading =
    "Handover could not read all that it has stored, so this session may not be told of all earlier work.";
  return { notice: lines(messages.length > 0 && heading, ...messages) };
}
