import { HandoverError } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Invocation } from "#core/shell/invocations.ts";
import { present } from "#core/text/text.ts";
import type { Check, HookInput } from "./hook.ts";
import { programsOf } from "./programs.ts";

/**
 * Commands of ours that are the user's to give, each with what the agent wants by it. If it tries one, the user is asked.
 * A command may name a flag, as in `job claim --sync`. `byTool` spells a tool call as such a command.
 */
export function usersOwn(
  wishes: Readonly<Record<string, string>>,
  byTool?: (input: HookInput) => string | undefined,
): Check {
  return (input) => {
    const tried = present(byTool?.(input)?.split(" "), ...programsOf(input).flatMap(ownCommands));
    const wanted = Object.entries(wishes).flatMap(([command, wish]) =>
      tried.some((words) => spells(words, command.split(" "))) ? wish : [],
    );
    return wanted.length > 0
      ? { decision: { kind: "ask", reason: `The agent wants to ${wanted.join(", and to ")}. That is your decision.` } }
      : undefined;
  };
}

const isFlag = (word: string): boolean => word.startsWith("-");

function spells(words: readonly string[], command: readonly string[]): boolean {
  const names = words.filter((word) => !isFlag(word));
  return command.every((word, index) => (isFlag(word) ? words.includes(word) : names[index] === word));
}

/** What follows any word that may be our command line: its name, its file, or a variable. */
function ownCommands({ program, args }: Invocation): string[][] {
  const words = [program, ...args];
  const isOurs = (word: string) => /(?:^|[\\/])(?:handover|(?:cli|program)\.cjs|program)$|^\$|\)$/.test(word);
  return words.flatMap((word, index) => (isOurs(word) ? [words.slice(index + 1)] : []));
}

/** Only our hook can ask the user. A call that did not pass it has not been approved. */
export function requireAsked({ isStamped }: Caller, command: string): void {
  if (!isStamped)
    throw new HandoverError(
      `That takes the user's word, and this client can't ask for it. They can run \`handover ${command}\`. Nothing was changed.`,
    );
}
