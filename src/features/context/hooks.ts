import type { Check, HookAnswer, HookInput, Hooks } from "#core/entries/hook.ts";
import { isFirstTime } from "#core/session/records.ts";
import { contextLevel } from "./context-level.ts";
import { readLineChoice } from "./line/files.ts";
import { modReport, noteMod } from "./mod-presence.ts";

async function warnOfContext({ event, caller, settings, window }: HookInput): Promise<HookAnswer | undefined> {
  const level = caller.agent ? undefined : await contextLevel(caller, settings, window);
  if (!level) return undefined;
  const isDue = (whom: string) => isFirstTime(caller, `context ${level.filling} ${level.threshold} ${whom}`);
  const fullness = `The context is ${Math.min(100, Math.round(level.percentage))}% full`;
  const mod = modReport();
  const command = mod?.hasFresh ? "/fresh" : "/handover";
  // The handover comes by itself, and a word to the agent could make it stop for a person who has walked away.
  if (mod?.compactsAt && settings.atFullContext === "handover") return undefined;
  return {
    notice: isDue("user") ? `${fullness}: time for ${command}.` : undefined,
    // At Stop, a word to the agent would make the turn go on. It hears at the next prompt.
    context:
      event !== "Stop" && isDue("agent")
        ? `${fullness}, so it is time to hand over. The next natural break is a good moment to suggest ${command} to the user.`
        : undefined,
  };
}

/** By the end of a turn a mod has spoken, if there is one. */
const missMod: Check = () => {
  const isGone = !modReport() && noteMod(undefined);
  return isGone && readLineChoice().by === "mod"
    ? { notice: "Handover's mod no longer runs, so it draws no line. /handover:setup sets a statusline in its place." }
    : undefined;
};

export const CONTEXT_HOOKS: Hooks = {
  UserPromptSubmit: [warnOfContext],
  PostToolBatch: [warnOfContext],
  Stop: [warnOfContext, missMod],
};
