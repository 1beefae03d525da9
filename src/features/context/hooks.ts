import type { HookAnswer, HookInput, Hooks } from "#core/entries/hook.ts";
import { isFirstTime } from "#core/session/records.ts";
import { contextLevel } from "./context-level.ts";

async function warnOfContext({ event, caller, settings, window }: HookInput): Promise<HookAnswer | undefined> {
  const level = caller.agent ? undefined : await contextLevel(caller, settings, window);
  if (!level) return undefined;
  const isDue = (whom: string) => isFirstTime(caller, `context ${level.filling} ${level.threshold} ${whom}`);
  const fullness = `The context is ${Math.min(100, Math.round(level.percentage))}% full`;
  return {
    notice: isDue("user") ? `${fullness}: time for /handover.` : undefined,
    // At Stop, a word to the agent would make the turn go on. It hears at the next prompt.
    context:
      event !== "Stop" && isDue("agent")
        ? `${fullness}, so it is time to hand over. The next natural break is a good moment to suggest /handover to the user.`
        : undefined,
  };
}

export const CONTEXT_HOOKS: Hooks = {
  UserPromptSubmit: [warnOfContext],
  PostToolBatch: [warnOfContext],
  Stop: [warnOfContext],
};
