import { combine, type HookAnswer, type HookInput } from "#core/entries/hook.ts";
import { cliCommand } from "#core/platform/plugin.ts";
import { lines, listSome, oneLine } from "#core/text/text.ts";
import { SECOND } from "#core/text/units.ts";
import { type Guarded, guard } from "./guard.ts";
import { describeLeftOut } from "./snapshots-report.ts";
import { threatOf } from "./threat.ts";
import { placesOfTurn } from "./turn.ts";
import { awaitSnapshots } from "./turn-hooks.ts";

/** Less than the hook's timeout, after which the client would run the call without a word. */
const PATIENCE = 100 * SECOND;

/** Before any call that can write: the user's work is in a snapshot, and before a destructive one the agent's too. */
export async function guardCall(input: HookInput): Promise<HookAnswer> {
  const { caller, settings } = input;
  const threat = await threatOf(input);
  async function protect(): Promise<HookAnswer> {
    const waited = await awaitSnapshots(input);
    const unclearIn = threat?.unclearIn && [...threat.unclearIn, ...placesOfTurn()];
    const guarded = threat ? await guard(caller.project, { ...threat, unclearIn }, settings) : [];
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

function report(guarded: Guarded, ownRoot: string): HookAnswer {
  const { root, snapshots, leftOut, doomed, droppedWip, failure, isPrecaution } = guarded;
  if (failure && isPrecaution)
    return {
      notice: `Handover could not tell what this command does, and its snapshot of ${root} failed: ${oneLine(failure, 300)}`,
    };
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
