// Who has a job: claiming it, letting go, and ending it.

import { existsSync } from "node:fs";
import { HandoverError } from "#core/platform/errors.ts";
import { identify, isSameProcess, type ProcessId } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { findProject } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { clientOf, describeClient } from "#core/session/clients.ts";
import { lines, listSome } from "#core/text/text.ts";
import { Board, type Listed } from "#core/work/board.ts";
import { closeJob, takeClaim } from "#core/work/hands.ts";
import { type Claim, describeSharedClaim, type Job, type JobHead, label, type SharedClaim } from "#core/work/job.ts";
import { passesDue } from "#features/review/passes.ts";

/** Without an id, the most urgent job that is ready. Claiming one's own job again changes nothing. */
export function claimJob(
  caller: Caller,
  id: string | undefined,
  owner: ProcessId,
  { starting, take = false }: { starting?: { root: string }; take?: boolean } = {},
): Promise<Listed<Job>> {
  const { project, session, agent } = caller;
  return Board.change(project, async (board) => {
    const job = board.require(id ?? nextReady(board));
    const { claim, claimedElsewhere, blockedBy } = board.listed(job);
    if (job.status !== "open") throw new HandoverError(`Job ${label(job)} is ${job.status}.`);
    if (claim && !(isSameProcess(claim.owner, owner) && claim.agent === agent)) throw inOtherHands(job, claim);
    if (claimedElsewhere && !take) throw inOtherClone(job, claimedElsewhere);
    if (!claim && blockedBy.length > 0)
      throw new HandoverError(`Job ${label(job)} waits for ${listSome(blockedBy, 10)}.`);
    const taken = starting
      ? { owner, ...starting, phase: "starting" as const }
      : { owner, root: project.root, session, agent };
    if (!claim) await takeClaim(board, caller, job, taken);
    return board.listed(job);
  });
}

function nextReady(board: Board): string {
  const jobs = board.list();
  const next = jobs.find(({ ready }) => ready);
  if (next) return next.id;
  const [claimed, waiting] = [
    jobs.filter((job) => job.claim ?? job.claimedElsewhere),
    jobs.filter(({ status }) => status === "open"),
  ];
  throw new HandoverError(`No job is ready: ${claimed.length} claimed, ${waiting.length} waiting for others.`);
}

function inOtherHands(job: Job, { owner, root }: Claim): HandoverError {
  return new HandoverError(`Job ${label(job)} is claimed by ${describeClient(owner.pid)}, in ${root}.`);
}

function inOtherClone(job: JobHead, claim: SharedClaim): HandoverError {
  return new HandoverError(
    `Job ${label(job)} was claimed by ${describeSharedClaim(claim)}. If that was given up, \`handover job claim ${job.id} --sync --take\` takes it.`,
  );
}

/** A person in a terminal may end any claim. An agent may end only its own client's. */
function requireOpen(board: Board, caller: Caller, id: string): { job: Job; claim?: Claim } {
  const [job, claim, client] = [board.require(id), board.claimOn(id), clientOf(caller)];
  if (job.status !== "open") throw new HandoverError(`Job ${label(job)} is ${job.status} already.`);
  if (claim && client && !isSameProcess(claim.owner, client)) throw inOtherHands(job, claim);
  const elsewhere = board.elsewhere.get(id);
  if (elsewhere && client) throw inOtherClone(job, elsewhere);
  return { job, claim };
}

export function releaseJob(caller: Caller, id: string): Promise<Listed> {
  return Board.change(caller.project, async (board) => {
    const { job, claim } = requireOpen(board, caller, id);
    const elsewhere = board.elsewhere.get(id);
    if (!claim) throw elsewhere ? inOtherClone(job, elsewhere) : new HandoverError(`Job ${label(job)} is not claimed.`);
    board.setClaim(id, { ...claim, phase: "released" });
    await board.record(caller, { id, kind: "released", text: job.subject });
    return board.listed(job);
  });
}

/** Throws while `reviewPasses` wants a pass, and the job is then in review. */
export async function requirePasses(board: Board, caller: Caller, job: Job): Promise<void> {
  const last = board.claims.get(job.id);
  const project = last && existsSync(last.root) ? findProject(last.root) : caller.project;
  if (last?.phase === "parked" || !loadSettings(project).settings.reviewPasses) return;
  const title = job.issue ? `Job ${label(job)}` : `Job ${job.id}: ${job.subject}`;
  const task = lines(title, job.description, ...job.criteria.map((text) => `- ${text}`));
  const next = await passesDue({ ...caller, project }, task);
  if (!next) return;
  const claim = board.claimOn(job.id);
  if (claim && claim.phase !== "in_review") {
    board.setClaim(job.id, { ...claim, phase: "in_review" });
    await board.record(caller, { id: job.id, kind: "in review", text: job.subject });
  }
  throw new HandoverError(
    `Job ${label(job)} is not done until its work has had both review passes. Ask again then.\n${next}`,
  );
}

export function endJob(
  caller: Caller,
  id: string,
  status: "done" | "dropped",
): Promise<Listed & { unblocked: string[] }> {
  return Board.change(caller.project, async (board) => {
    const { job } = requireOpen(board, caller, id);
    if (status === "done") await requirePasses(board, caller, job);
    const ended = board.listed(await closeJob(board, caller, job, status));
    return {
      ...ended,
      unblocked: board.list().flatMap((other) => (other.ready && other.after.includes(id) ? label(other) : [])),
    };
  });
}

export function requireProcess(pid: number): ProcessId {
  const found = identify(pid);
  if (found) return found;
  throw new HandoverError(`No process ${pid} is running, and a claim lasts only while its process does.`);
}
