// Who has a piece of work in hand. A job is claimed, and any other work is held by whoever last worked on it.

import { isAlive, isSameProcess, type ProcessId } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { isAtLimit } from "#core/session/checkpoints.ts";
import { clientOf, describeClient } from "#core/session/clients.ts";
import { Board } from "./board.ts";
import type { Claim, Job } from "./job.ts";
import type { Work } from "./work.ts";
import type { Works } from "./works.ts";

const MAX_EARLIER = 3;

/** The caller holds the board's lock, and has seen that no other claim stands. */
export async function takeClaim(
  board: Board,
  caller: Caller,
  job: Job,
  taken: Omit<Claim, "at" | "earlier">,
): Promise<void> {
  const { owner, root, session, earlier = [], phase } = board.claims.get(job.id) ?? {};
  const isTrace = owner && root && phase !== "starting" && !isSameProcess(owner, taken.owner);
  const traces = [...(isTrace ? [{ owner, root, session }] : []), ...earlier].slice(0, MAX_EARLIER);
  board.setClaim(job.id, { at: new Date().toISOString(), ...taken, earlier: traces });
  await board.record(caller, {
    id: job.id,
    kind: "claimed",
    text: `by ${describeClient(taken.owner.pid)}, in ${taken.root}`,
    files: [taken.root],
  });
}

/** Gives the caller's session the claim that an earlier process had. A state that was only put aside stays so. */
export function inheritClaim(board: Board, caller: Caller, job: Job, owner: ProcessId): Promise<void> {
  const phase = board.claims.get(job.id)?.phase === "parked" ? "parked" : undefined;
  return takeClaim(board, caller, job, { owner, root: caller.project.root, session: caller.session, phase });
}

export async function closeJob(
  board: Board,
  caller: Caller,
  { id, subject }: Job,
  status: "done" | "dropped",
): Promise<Job> {
  const job = board.write(id, { status });
  board.setClaim(id, undefined);
  await board.record(caller, { id, kind: status, text: subject });
  return job;
}

/** A process holds one piece of work that is no job, so it lets go of the one before. */
export function hold(works: Works, work: Work, held: Omit<Claim, "at"> & { at?: string }): void {
  const claim: Claim = { ...held, at: held.at ?? new Date().toISOString(), phase: "parked" };
  const before = works.open.filter(
    (other) => other !== work && !other.job && isSameProcess(other.claim?.owner, held.owner),
  );
  for (const other of before) Object.assign(other, { claim: undefined, holder: undefined });
  work.claim = claim;
  works.atFlush((board) => {
    for (const { id } of before) board.setClaim(id, undefined);
    board.setClaim(work.id, claim);
  });
}

/** Notes on each piece of work whose hands it is in. A session that waits at a limit keeps only a job. */
export function findHolders({ board, open }: Works, client: ProcessId | undefined): void {
  for (const work of open) {
    const { owner, session, phase } = work.claim ?? {};
    const isCaller = isSameProcess(owner, client);
    if (
      owner &&
      phase !== "released" &&
      (isCaller || (isAlive(owner) && (work.job || !isAtLimit(board.project, session))))
    )
      work.holder = { pid: owner.pid, isCaller };
  }
}

/** A session that starts takes its client's claims through `/clear`, one that `job start` holds for it, and its own if it is resumed. */
export async function takeUpClaims(caller: Caller): Promise<void> {
  const first = new Board(caller.project);
  const owner = caller.session && first.claims.size > 0 && clientOf(caller);
  if (!owner) return;
  const due = (board: Board) =>
    [...board.claims].filter(([id, claim]) => {
      if (claim.phase === "released" || board.elsewhere.has(id)) return false;
      if (claim.phase === "starting") return claim.root === caller.project.root;
      const isOwn = claim.session === caller.session;
      return isSameProcess(claim.owner, owner) ? !isOwn : isOwn && !board.claimOn(id);
    });
  if (due(first).length === 0) return;
  await Board.change(caller.project, async (board) => {
    for (const [id, claim] of due(board)) {
      const job = board.find(id);
      if (job?.status === "open" && !isSameProcess(claim.owner, owner)) await inheritClaim(board, caller, job, owner);
      else board.setClaim(id, { ...claim, owner, session: caller.session });
    }
  });
}
