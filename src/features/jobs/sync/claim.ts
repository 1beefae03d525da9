import { HandoverError } from "#core/platform/errors.ts";
import type { ProcessId } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { Board, type Listed } from "#core/work/board.ts";
import type { Job } from "#core/work/job.ts";
import { claimJob } from "../claims.ts";
import { syncBoard } from "./sync.ts";

/** A claim with one winner across clones: it stands only once the remote has taken it. */
export async function claimAcrossClones(
  caller: Caller,
  id: string | undefined,
  owner: ProcessId,
  take = false,
): Promise<Listed<Job>> {
  if (take && !id) throw new HandoverError("--take needs the job's id.");
  const { project } = caller;
  const before = new Board(project).claims;
  let claimed: Listed<Job> | undefined;
  let from: string | undefined;
  try {
    await syncBoard(caller, async () => {
      const board = new Board(project);
      // It is taken from the clone that had it. One that got there since keeps it.
      const holder = id && board.elsewhere.get(id)?.clone;
      if (!claimed) from = holder;
      const isStillOurs = claimed && board.claimOn(claimed.id) && board.find(claimed.id)?.status === "open";
      if (!isStillOurs) claimed = await claimJob(caller, id, owner, { take: take && holder === from });
      return { taken: take ? id : undefined };
    });
  } catch (error) {
    await Board.change(project, async (board) => {
      const claim = claimed && board.claimOn(claimed.id);
      if (!claimed || !claim || claim.at === before.get(claimed.id)?.at) return;
      board.setClaim(claimed.id, before.get(claimed.id));
      await board.record(caller, { id: claimed.id, kind: "released", text: "the remote did not take the claim" });
    });
    throw error;
  }
  const board = new Board(project);
  return board.listed(board.require(claimed?.id ?? ""));
}
