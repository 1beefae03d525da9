import type { Invocation } from "#core/shell/invocations.ts";
import { present } from "#core/text/text.ts";
import type { Check, HookInput } from "./hook.ts";
import { programsOf } from "./programs.ts";

/** Commands of ours that are the user's to give, each with what the agent wants by it. If it tries one, the user is asked. */
export function usersOwn(
  wishes: Readonly<Record<string, string>>,
  byTool?: (input: HookInput) => string | undefined,
): Check {
  return (input) => {
    const tried = present(byTool?.(input), ...programsOf(input).flatMap(ownCommands));
    const wish = Object.entries(wishes).find(([command]) =>
      tried.some((words) => `${words} `.startsWith(`${command} `)),
    )?.[1];
    return wish
      ? { decision: { kind: "ask", reason: `The agent wants to ${wish}. That is your decision.` } }
      : undefined;
  };
}

/** What follows any word that may be our command line: its name, its file, or a variable. */
function ownCommands({ program, args }: Invocation): string[] {
  const words = [program, ...args].filter((word) => !word.startsWith("-"));
  const isOurs = (word: string) => /(?:^|[\\/])(?:handover|(?:cli|program)\.cjs|program)$|^\$|\)$/.test(word);
  return words.flatMap((word, index) => (isOurs(word) ? words.slice(index + 1, index + 3).join(" ") : []));
}
