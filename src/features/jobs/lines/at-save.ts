// A save puts the caller's state into the document. What was there and belongs to other work becomes a job.

import { readDocument } from "#core/document/file.ts";
import type { Document } from "#core/document/tree.ts";
import type { WorkState } from "#core/document/work-state.ts";
import { NO_WORK, readWorkState, subjectOf } from "#core/document/work-state.ts";
import type { Saving, Switched } from "#core/entries/contributor.ts";
import type { ProcessId } from "#core/platform/processes.ts";
import { isSameProcess } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { clientOf, describeClient } from "#core/session/clients.ts";
import { oneLine, sameTextKey } from "#core/text/text.ts";
import { Board } from "../board.ts";
import { closeJob, requirePasses, takeClaim } from "../claims.ts";
import type { Job } from "../job.ts";
import { label } from "../job.ts";
import { newId } from "../plan.ts";
import type { Stand } from "./stand.ts";
import { standOf, stateFor, writeHolder } from "./stand.ts";

export async function beforeMerge(caller: Caller, document: Document | undefined, saving: Saving): Promise<Switched> {
  const { project } = caller;
  const first = new Board(project);
  const alone = standOf(first, caller, document);
  if (alone.isOwn && !alone.held && first.claims.size === 0) return { afterMerge: noteSaved(caller, alone.client) };

  return Board.change(project, async (board) => {
    if (saving.recovered) await takeOverClaims(board, caller, saving.recovered);
    const stand = standOf(board, caller, document);
    const { client, own, held, isOutdated } = stand;
    const there = document ? readWorkState(document) : NO_WORK;
    if (continues(stand, there, saving)) {
      const isLeft = held && client && !board.claimOn(held.id) && !isSameProcess(stand.holder?.owner, client);
      if (isLeft)
        await takeClaim(board, caller, held, {
          owner: client,
          root: project.root,
          session: caller.session,
          phase: "parked",
        });
      return { afterMerge: noteSaved(caller, client, held, saving.ends) };
    }
    // A save of knowledge alone displaces nothing.
    if (!own && !isOutdated && !saving.ends && !subjectOf(saving.given)) return {};
    const notice = await putAside(board, caller, stand, there);
    return {
      state: stateFor({ ...stand, isOwn: false }),
      notice,
      afterMerge: noteSaved(caller, client, own, saving.ends),
    };
  });
}

/** Whether the save goes on with the work that the document holds. */
function continues(
  { isOwn, own, held, holder, keeper, isOutdated, client }: Stand,
  there: WorkState,
  { given, recovered }: Saving,
): boolean {
  if (own || !client) return isOwn;
  if (isOutdated) return false;
  if (recovered) return holder?.session === recovered ? !(held && keeper) : !keeper && !held;
  const isSameGoal = sameTextKey(given.goal ?? "") === sameTextKey(there.goal ?? "");
  // Other work must not overwrite a job that the session was only told about.
  if (isOwn) return !held || !given.goal || isSameGoal;
  return !keeper && Boolean(given.goal) && isSameGoal;
}

async function takeOverClaims(board: Board, caller: Caller, recovered: string): Promise<void> {
  const owner = clientOf(caller);
  for (const [id, { session, phase }] of board.claims) {
    const job = session === recovered && !board.claimOn(id) && board.find(id);
    if (owner && job && job.status === "open")
      await takeClaim(board, caller, job, {
        owner,
        root: caller.project.root,
        session: caller.session,
        phase: phase === "parked" ? phase : undefined,
      });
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
  const subject = subjectOf(state);
  // A new worktree's document is a copy of the one that it was made from.
  const isCopy = !holder && project.git?.dir !== project.git?.commonDir;
  if (!subject || isOutdated || isCopy) return undefined;
  if (held) {
    board.write(held.id, { state, savedAt: held.savedAt }); // With what a person has edited in the document.
    return undefined;
  }
  const created = new Date().toISOString();
  const job = board.write(newId(board), {
    subject: oneLine(subject, 200),
    status: "open",
    priority: "normal",
    created,
    state,
    savedAt: holder?.at,
  });
  await board.record(caller, { id: job.id, kind: "added", text: `${job.subject} (put aside by a handover)` });
  if (holder) {
    const { owner, session, at } = holder;
    board.setClaim(job.id, { owner, session, at, root: project.root, phase: "parked" });
    writeHolder(project, { ...holder, job: job.id });
  }
  const claim = board.claimOn(job.id);
  return `The document held other work. That is now job ${label(job)}, ${claim ? `and stays with ${describeClient(claim.owner.pid)}` : "open to any session"}.`;
}

function noteSaved(caller: Caller, client: ProcessId | undefined, job?: Job, ends = false): Switched["afterMerge"] {
  const { project, session } = caller;
  return async (state, { at = "" }) => {
    if (job) {
      await Board.change(project, async (board) => {
        if (ends) return void (await closeJob(board, caller, job, "done"));
        // From a terminal, the holder stays as it is, and so must the time that ties the job to it.
        board.write(job.id, { state, savedAt: client ? at : job.savedAt });
        await board.record(caller, { id: job.id, kind: "handed over", text: state.nextSteps[0] ?? job.subject });
      });
    }
    if (client) writeHolder(project, { owner: client, session, at, job: ends ? undefined : job?.id });
  };
}

export async function beforeDone(caller: Caller): Promise<void> {
  const { project } = caller;
  const { own, held, isOwn } = standOf(new Board(project), caller, readDocument(project));
  const job = own ?? (isOwn ? held : undefined);
  if (job) await Board.change(project, (board) => requirePasses(board, caller, job));
}
