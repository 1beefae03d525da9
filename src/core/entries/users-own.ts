import type { Invocation } from "#core/shell/invocations.ts";
import { asString } from "#core/text/json.ts";
import { OWN_TOOL_PREFIX } from "../../doors/hooks/stamp.ts";
import type { HookAnswer, HookInput } from "./hook.ts";
import { programsOf } from "./programs.ts";

/** Commands of ours that are the user's to give. */
const USERS_OWN: readonly [RegExp, string][] = [
  [/^accept\b/, "The agent wants to accept a suppression as deliberate."],
  [/^review approve\b/, "The agent wants to approve the plan without a reviewer."],
  [/^review abort\b/, "The agent wants to abort the review."],
  [/^review note\b/, "The agent wants to add a note to the review in your name."],
];

/** If the agent tries one, by tool or by shell, the user is asked. */
export function askIfUsersOwn(input: HookInput): HookAnswer | undefined {
  const { toolName, toolInput } = input;
  const action = toolName === `${OWN_TOOL_PREFIX}review` && asString(toolInput.action);
  const commands = action && action !== "note" ? [`review ${action}`] : programsOf(input).flatMap(ownCommands);
  const reason = USERS_OWN.find(([pattern]) => commands.some((command) => pattern.test(command)))?.[1];
  return reason ? { decision: { kind: "ask", reason: `${reason} That is your decision.` } } : undefined;
}

/** What follows any word that may be our command line: its name, its file, or a variable. */
function ownCommands({ program, args }: Invocation): string[] {
  const words = [program, ...args].filter((word) => !word.startsWith("-"));
  const isOurs = (word: string) => /(?:^|[\\/])(?:handover|(?:cli|program)\.cjs|program)$|^\$|\)$/.test(word);
  return words.flatMap((word, index) => (isOurs(word) ? words.slice(index + 1, index + 3).join(" ") : []));
}
