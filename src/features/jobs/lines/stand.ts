// The document holds one state, and a checkout may have several lines of work. This tells whose it is.

import { readGenerations } from "#core/document/generations.ts";
import type { Document } from "#core/document/tree.ts";
import type { WorkState } from "#core/document/work-state.ts";
import { NO_WORK, readWorkState, subjectOf } from "#core/document/work-state.ts";
import { readState, WORKTREE_CACHE, writeState } from "#core/files/store.ts";
import type { ProcessId } from "#core/platform/processes.ts";
import { isAlive, isSameProcess } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { worktreeStatePath } from "#core/project/project.ts";
import { clientOf } from "#core/session/clients.ts";
import { readSessionRecord } from "#core/session/records.ts";
import type { Board } from "../board.ts";
import type { Job } from "../job.ts";

/** Who wrote the document's state. */
export interface Holder {
  owner: ProcessId;
  session?: string;
  /** The time of that generation. */
  at: string;
  /** The job that has a copy of it. */
  job?: string;
}

export function writeHolder(project: Project, holder: Holder): void {
  writeState(worktreeStatePath(project, "holder"), holder, WORKTREE_CACHE);
}

/** A switch of branches can bring a document that the holder never wrote. */
function readHolder(project: Project, document: Document | undefined): Holder | undefined {
  const holder = document && readState<Holder>(worktreeStatePath(project, "holder"));
  return holder && readGenerations(document).some(({ at }) => at === holder.at) ? holder : undefined;
}

export interface Stand {
  client?: ProcessId;
  /** The caller's job: the one that its client claimed last. */
  own?: Job;
  holder?: Holder;
  /** The open job whose latest state the document holds. */
  held?: Job;
  /** The document holds the state of a job that has ended, or gone on elsewhere. */
  isOutdated: boolean;
  /** Another live process that has the document's state in its hands. */
  keeper?: ProcessId;
  /** The document's state is the caller's own, or came to it from an earlier session. */
  isOwn: boolean;
}

export function standOf(board: Board, caller: Caller, document: Document | undefined): Stand {
  const holder = readHolder(board.project, document);
  const client = clientOf(caller);
  const own = board.claimed().find(({ claim }) => isSameProcess(claim.owner, client) && !claim.agent)?.job;
  const job = holder?.job ? board.find(holder.job) : undefined;
  const held = job?.status === "open" && job.savedAt === holder?.at ? job : undefined;
  const isOutdated = Boolean(job && !held);

  const hands = job ? held && board.claimOn(held.id)?.owner : holder?.owner;
  const isTheirs =
    client && document && !isSameProcess(hands, client) && isAlive(hands) && subjectOf(readWorkState(document));
  const keeper = isTheirs ? hands : undefined;
  const isOwn = own ? own === held : !isOutdated && !keeper && (!client || cameTo(caller, client, holder));
  return { client, own, holder, held, isOutdated, keeper, isOwn };
}

/** Whether the caller wrote the state, or was briefed with it. */
function cameTo({ project, session }: Caller, client: ProcessId, holder: Holder | undefined): boolean {
  if (!holder || !session || holder.session === session || isSameProcess(holder.owner, client)) return true;
  const { startedAt, resumedAt = startedAt, isApart } = readSessionRecord(project, session);
  return !isApart && (resumedAt ?? holder.at) >= holder.at;
}

/** What stands in for the document's state, where that is not the caller's. */
export function stateFor({ isOwn, own }: Stand): WorkState | undefined {
  if (isOwn) return undefined;
  return own ? (own.state ?? { ...NO_WORK, goal: own.subject }) : NO_WORK;
}
