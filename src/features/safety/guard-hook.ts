import { combine, type HookAnswer, type HookInput } from "#core/entries/hook.ts";
import { lineOf, programsOf } from "#core/entries/programs.ts";
import { orLog } from "#core/platform/log.ts";
import { cliCommand } from "#core/platform/plugin.ts";
import { EVERYTHING } from "#core/shell/hazards.ts";
import { lines, listSome, oneLine } from "#core/text/text.ts";
import { SECOND } from "#core/text/units.ts";
import { type Guarded, guard, type Threat, threatOf } from "./guard.ts";
import { describeLeftOut } from "./snapshots-report.ts";
import { awaitSnapshots } from "./turn-hooks.ts";

/** Less than the hook's timeout, after which the client would run the call without a word. */
const PATIENCE = 100 * SECOND;

/** Before any call that can write: the user's work is in a snapshot, and before a destructive one the agent's too. */
export async function guardCall(input: HookInput): Promise<HookAnswer> {
  const { caller, settings } = input;
  const threat = await orLog("reading a command", () => threatIn(input));
  async function protect(): Promise<HookAnswer> {
    const waited = await awaitSnapshots(input);
    const guarded = threat ? await guard(caller.project, threat, settings) : [];
    return combine([waited, ...guarded.map((each) => report(each, caller.project.root))]);
  }
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<HookAnswer>((resolve) => {
    const reason = `Handover's snapshot is not done after ${PATIENCE / SECOND} s, so what this call changes may be lost.`;
    timer = setTimeout(
      resolve,
      PATIENCE,
      threat?.hazards.length ? { decision: { kind: "ask", reason } } : { notice: reason },
    );
  });
  return Promise.race([protect(), late]).finally(() => clearTimeout(timer));
}

function threatIn(input: HookInput): Promise<Threat> | Threat | undefined {
  const { toolName, toolInput, cwd } = input;
  if (toolName === "ExitWorktree" && toolInput.action === "remove" && toolInput.discard_changes)
    return { call: "removing the worktree", hazards: [{ ...EVERYTHING, cwd }], dropsBranch: true };
  const line = lineOf(input);
  return line ? threatOf(line, programsOf(input)) : undefined;
}

function report({ root, snapshots, leftOut, doomed, droppedWip, failure }: Guarded, ownRoot: string): HookAnswer {
  const newest = snapshots.at(-1);
  const commits = droppedWip.map(({ id, subject }) => `${id.slice(0, 7)} "${oneLine(subject, 80)}"`);
  const reason = lines(
    commits.length > 0 &&
      `This would drop work that a handover committed: ${listSome(commits, 3)}. No other branch or remote has it.`,
    doomed.length > 0 && `This can destroy what no snapshot can hold: ${describeLeftOut(doomed)}.`,
    failure && `This can destroy uncommitted work in ${root}, and the snapshot failed: ${oneLine(failure, 300)}`,
  );
  return {
    context:
      newest &&
      lines(
        `Handover saved the uncommitted work as snapshot ${snapshots.join(", ")} before this command. If something is lost by mistake, \`${cliCommand()} restore ${newest} [paths]\`${root === ownRoot ? "" : ` in ${root}`} brings it back.`,
        leftOut.length > 0 && `Not in the snapshot: ${describeLeftOut(leftOut)}.`,
      ),
    decision: reason ? { kind: "ask", reason } : undefined,
  };
}
