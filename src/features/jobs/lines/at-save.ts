// A save puts the caller's state into the document. What was there and belongs to other work becomes a job.

import { readDocument } from "#core/document/file.ts";
import type { Document } from "#core/document/tree.ts";
import type { WorkState } from "#core/document/work-state.ts";
import { NO_WORK, readWorkState, subjectOf } from "#core/document/work-state.ts";
import type { ForDone, Saving, Switched } from "#core/entries/contributor.ts";
import { isSameProcess } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { clientOf, describeClient } from "#core/session/clients.ts";
import { lines, oneLine, sameTextKey } from "#core/text/text.ts";
import { Board } from "../board.ts";
import { closeJob, inheritClaim, requirePasses, takeClaim } from "../claims.ts";
import type { Job } from "../job.ts";
import { label } from "../job.ts";
import { jobOfWorktree, placeOf } from "../place.ts";
import { hasSynced } from "../sync/state.ts";
import type { Holder } from "./holder.ts";
import { copyIn, writeHolder } from "./holder.ts";
import type { Stand } from "./stand.ts";
import { standOf } from "./stand.ts";

export async function beforeMerge(caller: Caller, document: Document | undefined, saving: Saving): Promise<Switched> {
  const { project, session } = caller;
  const there = document ? readWorkState(document) : NO_WORK;
  const first = new Board(project);
  const alone = standOf(first, caller, document);
  if (!alone.instead && !alone.held && first.claims.size === 0) return goOn(caller, alone, there, saving);

  return Board.change(project, async (board) => {
    if (saving.recovered) await takeOverClaims(board, caller, saving.recovered);
    const stand = standOf(board, caller, document);
    const { client, own, held, isOutdated, instead = NO_WORK } = stand;
    if (continues(stand, there, saving)) {
      if (held && client && !board.claimOn(held.id))
        await takeClaim(board, caller, held, { owner: client, root: project.root, session, phase: "parked" });
      return goOn(caller, stand, there, saving);
    }
    if (!own && !isOutdated && !saving.ends && !saysSomething(saving.given)) return { keepsState: true };
    const notice = lines(await putAside(board, caller, stand, there), saving.ends && own && describeEnd(own));
    return { state: instead, notice, afterMerge: noteSaved(caller, { owner: client, session }, own, saving) };
  });
}

/** A save of knowledge alone displaces nothing. */
function saysSomething(given: Saving["given"]): boolean {
  return Boolean(subjectOf(given) || given.scope || given.plan || given.failingTests?.length);
}

/** Whether the save goes on with the work that the document holds. */
function continues(stand: Stand, there: WorkState, { given, recovered }: Saving): boolean {
  const { instead, own, held, holder, keeper, isOutdated } = stand;
  if (own || isOutdated) return !instead;
  if (recovered) return holder?.session === recovered ? !(held && keeper) : !keeper && !held;
  const isSameGoal = sameTextKey(given.goal ?? "") === sameTextKey(there.goal ?? "");
  // Other work must not overwrite a job that the caller doesn't hold.
  if (!instead) return !held || !given.goal || isSameGoal;
  return !keeper && !held && Boolean(given.goal) && isSameGoal;
}

function goOn(caller: Caller, { client, holder, held }: Stand, there: WorkState, saving: Saving): Switched {
  const origin = saving.ends ? undefined : isSameProcess(holder?.owner, client) ? holder?.origin : there;
  // A person in a terminal edits the state, and doesn't take it from its owner.
  const next = client ? { owner: client, session: caller.session, origin } : { ...holder, isCopy: undefined };
  return {
    notice: saving.ends && held ? describeEnd(held) : undefined,
    afterMerge: noteSaved(caller, next, held, saving),
  };
}

const describeEnd = (job: Job): string => `Job ${label(job)} is done with it.`;

async function takeOverClaims(board: Board, caller: Caller, recovered: string): Promise<void> {
  const owner = clientOf(caller);
  for (const [id, { session }] of board.claims) {
    const job = session === recovered && !board.claimOn(id) && !board.elsewhere.has(id) && board.find(id);
    if (owner && job && job.status === "open") await inheritClaim(board, caller, job, owner);
  }
}

/** It is written before the document is, so a save that fails loses nothing. */
async function putAside(
  board: Board,
  caller: Caller,
  { holder, held, isOutdated }: Stand,
  state: WorkState,
): Promise<string | undefined> {
  const { project } = caller;
  const subject = subjectOf(state) ?? state.scope;
  if (!holder || !subject || isOutdated || holder.isCopy) return undefined;
  const created = new Date().toISOString();
  // A job that has the state already gets what a person has since edited in the document.
  const job = held
    ? board.write(held.id, { state })
    : board.write(board.newId(), {
        subject: oneLine(subject, 200),
        status: "open",
        priority: "normal",
        created,
        state,
      });
  writeHolder(project, { ...holder, job: copyIn(job, state) });
  if (held) return undefined;

  await board.record(caller, { id: job.id, kind: "added", text: `${job.subject} (put aside by a handover)` });
  const { owner, session, at } = holder;
  if (owner && !holder.job) board.setClaim(job.id, { owner, session, at, root: project.root, phase: "parked" });
  const claim = board.claimOn(job.id);
  return `The document held other work. That is now job ${label(job)}, ${claim ? `and stays with ${describeClient(claim.owner.pid)}` : "open to any session"}.`;
}

function noteSaved(
  caller: Caller,
  holder: Partial<Holder>,
  job: Job | undefined,
  { ends }: Saving,
): Switched["afterMerge"] {
  return async (state, { at = "" }) => {
    const keep = async (board: Board, { id, subject }: Job) => {
      await board.record(caller, { id, kind: "handed over", text: state.nextSteps[0] ?? subject });
      return board.write(id, { state });
    };
    const kept =
      job &&
      (await Board.change(caller.project, (board) => (ends ? closeJob(board, caller, job, "done") : keep(board, job))));
    writeHolder(caller.project, {
      ...holder,
      at: holder.at || at,
      job: kept && !ends ? copyIn(kept, state) : undefined,
    });
  };
}

function jobToEnd(board: Board, caller: Caller, document: Document | undefined): Job | undefined {
  const { own, held, instead } = standOf(board, caller, document);
  return own ?? (instead ? undefined : held);
}

export function toDone(caller: Caller, document: Document | undefined): ForDone {
  const { project } = caller;
  const [board, madeFor] = [new Board(project), jobOfWorktree(project)];
  const ending = jobToEnd(board, caller, document);
  const job = ending ?? (madeFor ? board.find(madeFor) : undefined);
  if (!job) return {};
  const { id, base, issue } = job;
  return {
    job: {
      id,
      isOpen: job === ending,
      base,
      issue,
      worktree: placeOf(project, id).worktree,
      isShared: hasSynced(project),
    },
  };
}

export async function beforeDone(caller: Caller): Promise<void> {
  const { project } = caller;
  const job = jobToEnd(new Board(project), caller, readDocument(project));
  if (job) await Board.change(project, (board) => requirePasses(board, caller, job));
}
