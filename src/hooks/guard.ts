import { type Guarded, guard } from "../operations/safety/guard.ts";
import { cliCommand } from "../platform/plugin.ts";
import { lines, listSome, oneLine } from "../platform/text.ts";
import { type Invocation, invocations } from "../shell/invocations.ts";
import { shellLine } from "../transcript/tools.ts";
import { combine, type HookAnswer, type HookInput } from "./protocol.ts";

/** Commands of ours that are the user's to give. */
const USERS_OWN: readonly [RegExp, string][] = [
  [/^accept\b/, "Accepting a suppression is your decision, not the agent's."],
];

export async function guardShell({
  caller,
  cwd,
  settings,
  toolName,
  toolInput,
}: HookInput): Promise<HookAnswer | undefined> {
  const line = shellLine(toolName, toolInput);
  if (!line) return undefined;
  const programs = invocations(line, cwd);
  const guarded = await guard(line, programs, settings);
  return combine([...programs.map(askIfUsersOwn), ...guarded.map((each) => report(each, caller.project.root))]);
}

function askIfUsersOwn({ program, args }: Invocation): HookAnswer | undefined {
  const words = [program, ...args];
  const at = words.findIndex((word) => /(?:^|[\\/])(?:handover|cli\.cjs)$/.test(word));
  const command = words
    .slice(at + 1)
    .filter((word) => !word.startsWith("-"))
    .join(" ");
  const reason = at !== -1 && USERS_OWN.find(([pattern]) => pattern.test(command))?.[1];
  return reason ? { decision: { kind: "ask", reason } } : undefined;
}

function report({ root, snapshots, leftOut, droppedWip }: Guarded, ownRoot: string): HookAnswer {
  const newest = snapshots.at(-1);
  const commits = droppedWip.map(({ id, subject }) => `${id.slice(0, 7)} "${oneLine(subject, 80)}"`);
  return {
    context:
      newest &&
      lines(
        `Handover saved the uncommitted work as snapshot ${snapshots.join(", ")} before this command. If something is lost by mistake, \`${cliCommand()} restore ${newest} [paths]\`${root === ownRoot ? "" : ` in ${root}`} brings it back.`,
        leftOut.length > 0 &&
          `Not in the snapshot: ${listSome(
            leftOut.map(({ path, reason }) => `${path} (${reason})`),
            5,
          )}.`,
      ),
    decision:
      commits.length > 0
        ? {
            kind: "ask",
            reason: `This would drop work that a handover committed: ${listSome(commits, 3)}. No other branch or remote has it.`,
          }
        : undefined,
  };
}
