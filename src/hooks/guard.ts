import { type Guarded, guard } from "../operations/safety/guard.ts";
import { cliCommand } from "../platform/plugin.ts";
import { lines, listSome, oneLine } from "../platform/text.ts";
import { shellLine } from "../transcript/tools.ts";
import { programsOf } from "./programs.ts";
import { combine, type HookAnswer, type HookInput } from "./protocol.ts";

export async function guardShell(input: HookInput): Promise<HookAnswer | undefined> {
  const { caller, settings, toolName, toolInput } = input;
  const line = shellLine(toolName, toolInput);
  if (!line) return undefined;
  const guarded = await guard(line, programsOf(input), settings);
  return combine(guarded.map((each) => report(each, caller.project.root)));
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
