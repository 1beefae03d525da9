// The document holds one state, and a checkout may have several lines of work. This tells whose it is.

import type { Document } from "#core/document/tree.ts";
import type { WorkState } from "#core/document/work-state.ts";
import { NO_WORK, readWorkState, subjectOf } from "#core/document/work-state.ts";
import type { ProcessId } from "#core/platform/processes.ts";
import { isAlive, isSameProcess } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { isAtLimit } from "#core/session/checkpoints.ts";
import { clientOf } from "#core/session/clients.ts";
import type { SessionRecord } from "#core/session/records.ts";
import { readSessionRecord } from "#core/session/records.ts";
import type { Board } from "../board.ts";
import type { Job } from "../job.ts";
import { goalOf } from "../job.ts";
import { jobOfWorktree } from "../place.ts";
import type { Holder } from "./holder.ts";
import { markOfState, readHolder } from "./holder.ts";

export interface Stand {
  client?: ProcessId;
  /** The caller's job: the one that its client claimed last. */
  own?: Job;
  holder?: Holder;
  /** The open job whose latest state the document holds. */
  held?: Job;
  /** The document holds only a copy of a job's state, and that job has ended or changed since. */
  isOutdated: boolean;
  /** Another live process that has the document's state in its hands. */
  keeper?: ProcessId;
  /** What the caller goes on from, where that is not the document's state. */
  instead?: WorkState;
}

export function standOf(board: Board, caller: Caller, document: Document | undefined): Stand {
  const holder = readHolder(board, document);
  const client = clientOf(caller);
  const own = client
    ? board.claimed().find(({ claim }) => isSameProcess(claim.owner, client) && !claim.agent)?.job
    : jobInTerminal(board);
  const there = () => (document ? readWorkState(document) : NO_WORK);
  const job = holder?.job && board.find(holder.job.id);
  const held = job?.status === "open" && markOfState(job.state) === holder?.job?.inFile ? job : undefined;
  const isOutdated = Boolean(job && !held) && markOfState(there()) === holder?.job?.inDocument;

  const hands = job ? held && board.claimOn(held.id)?.owner : holder?.owner;
  const keeper =
    client &&
    !isSameProcess(hands, client) &&
    isAlive(hands) &&
    subjectOf(there()) &&
    (job || !isAtLimit(caller.project, holder?.session))
      ? hands
      : undefined;
  const stand = { client, own, holder, held, isOutdated, keeper };
  if (own) return own === held ? stand : { ...stand, instead: own.state ?? { ...NO_WORK, goal: goalOf(own) } };
  // A job is claimed, never inherited, unless it is only a state that was put aside.
  const needsClaim = client && held && board.claims.get(held.id)?.phase !== "parked";
  if (isOutdated || needsClaim) return { ...stand, instead: NO_WORK };
  return { ...stand, instead: client && holder && otherStart(caller, client, holder, keeper) };
}

/** The job that this shell claimed, or the only one that was claimed here by no client, or the one that this worktree is for. */
function jobInTerminal(board: Board): Job | undefined {
  const { project } = board;
  const here = board.claimed().filter(({ claim }) => claim.root === project.root && !claim.session && !claim.phase);
  const claimed =
    here.find(({ claim }) => claim.owner.pid === process.ppid) ?? (here.length === 1 ? here[0] : undefined);
  const id = jobOfWorktree(project);
  const job = claimed?.job ?? (id ? board.find(id) : undefined);
  return job?.status === "open" ? job : undefined;
}

/** Nothing if the caller wrote the state, or was briefed with it and nobody else has it. */
function otherStart(
  { project, session }: Caller,
  client: ProcessId,
  holder: Holder,
  keeper?: ProcessId,
): WorkState | undefined {
  if (!keeper && (!holder.owner || !session || holder.session === session || isSameProcess(holder.owner, client)))
    return undefined;
  const {
    startedAt,
    resumedAt = startedAt,
    isApart,
  }: SessionRecord = session ? readSessionRecord(project, session) : {};
  if (resumedAt && resumedAt < holder.at) return (!isApart && holder.origin) || NO_WORK;
  return keeper || isApart ? NO_WORK : undefined;
}
