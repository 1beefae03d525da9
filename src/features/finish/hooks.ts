import { type Check, type HookInput, type Hooks, OWN_TOOL_PREFIX } from "#core/entries/hook.ts";
import { programsOf } from "#core/entries/programs.ts";
import { orLog } from "#core/platform/log.ts";
import { readOwnWork } from "./situation.ts";
import { showCommand } from "./verify.ts";

const WISHES = {
  "--verify": (command?: string) => `run ${command ? showCommand(command) : "the verification command"}`,
  "--squash": () => "make the whole branch one commit, your own commits included",
  "--merge": () => "merge the branch into its base",
  "--pr": () => "push the branch and open a pull request",
};

/** The words after `done`, of each time that the call would run it. */
function triesOf(input: HookInput): string[][] {
  const { toolName, toolInput } = input;
  if (toolName === `${OWN_TOOL_PREFIX}done`) {
    const flags = Object.keys(WISHES).filter((flag) => toolInput[flag.slice(2)]);
    // A plain one is the client's own to ask about.
    return flags.length > 0 && toolInput.dryRun !== true ? [flags] : [];
  }
  return programsOf(input).flatMap(({ program, args }) => {
    const words = [program, ...args];
    const at = words.indexOf("done", 1);
    // The value of --summary is no flag, whatever it looks like.
    const rest = words.slice(at + 1).filter((_, index) => words[at + index] !== "--summary");
    // "done" is a common word in a command line. Without our name before it, it takes one of our flags.
    const isOurs =
      /(?:^|[\\/])(?:handover|cli\.cjs)$/.test(words[at - 1] ?? "") || rest.some((word) => Object.hasOwn(WISHES, word));
    return at > 0 && isOurs && !rest.some((word) => /^(?:-h|--help|--dry-run)$/.test(word)) ? [rest] : [];
  });
}

const askBeforeDone: Check = async (input) => {
  const tries = triesOf(input);
  if (tries.length === 0) return undefined;
  const command = tries.flat().includes("--verify")
    ? await orLog("reading the document", async () => (await readOwnWork(input.caller)).view?.verify)
    : undefined;
  const more = Object.entries(WISHES).flatMap(([flag, wish]) =>
    tries.flat().includes(flag) ? `, and ${wish(command)}` : [],
  );
  return {
    decision: {
      kind: "ask",
      reason: `The agent wants to end this work and commit it${more.join("")}. That is your decision.`,
    },
  };
};

export const FINISH_HOOKS: Hooks = { PreToolUse: [askBeforeDone] };
