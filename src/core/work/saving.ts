// What a save does to the records, before the document is written and after.

import type { Digest } from "#core/digest/digest.ts";
import { idOf } from "#core/document/generations.ts";
import type { Document } from "#core/document/tree.ts";
import { readWorkState, type WorkState } from "#core/document/view.ts";
import { isSameState, NO_WORK, subjectOf } from "#core/document/work-state.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { isSameProcess } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { describeClient } from "#core/session/clients.ts";
import { readSessionRecord, updateSessionRecord } from "#core/session/records.ts";
import { filesOf } from "#core/session/shell-changes.ts";
import { oneLine, present, sameTextKey } from "#core/text/text.ts";
import { belongsTo } from "./belongs.ts";
import { doingOf } from "./doing.ts";
import { noteSession } from "./from-sessions.ts";
import { closeJob, hold, inheritClaim } from "./hands.ts";
import { label } from "./job.ts";
import { distance, isWithinReach, type Place, placeAt } from "./place.ts";
import type { Survey } from "./survey.ts";
import { ranked } from "./told.ts";
import { partOf } from "./unjudged.ts";
import { isInOtherHands, isWritten, needsClaim, newWork, type Saved, titleOf, type Work, workId } from "./work.ts";
import type { Works } from "./works.ts";

export interface Saving {
  /** What the change and the session say of the work. */
  given: Partial<WorkState> & { summary: string; work?: string };
  /** The session that is handed over, or the one that is recovered. */
  session?: string;
  digest?: Digest;
  isRecovery?: boolean;
  ends?: boolean;
  /** The document only turns to this work. Its sessions are not handed over by that. */
  isSwitch?: boolean;
}

export interface Target {
  work: Work;
  place: Place;
  /** The save is of knowledge alone, and leaves the document's state and its work as they are. */
  keepsState?: boolean;
}

/** The work that a save goes to. It changes nothing. */
export function workOfSave(caller: Caller, survey: Survey, saving: Saving, document: Document | undefined): Target {
  const { project, session } = caller;
  const { works, here, shown, client } = survey;
  const { given, digest, isRecovery, ends } = saving;
  if (given.work && given.work !== "same" && given.work !== "new") requireOpen(works, given.work);
  const place = digest?.cwd ? placeAt(project, digest.cwd, here.branch) : here;
  const {
    startedAt = "~",
    resumedAt = startedAt,
    handedOverAt = "",
  } = session ? readSessionRecord(project, session) : {};
  const fresh = digest && partOf(digest, { after: handedOverAt });
  const doing = fresh
    ? doingOf(project, fresh)
    : session
      ? { goesOn: false, said: "", files: [], commands: "" }
      : undefined;

  // Work that another client has saved since this session was told of it is in that one's hands, even after it has ended.
  const { current } = survey;
  const { owner, at = "" } = current?.claim ?? {};
  const isLost =
    current && client && owner && !isSameProcess(owner, client) && (isInOtherHands(current) || at > resumedAt);
  if (isLost && current.saved) current.holder ??= { pid: owner.pid, isCaller: false };
  const situation = { open: works.open, current, place, doing: client || digest ? doing : undefined, save: given };
  const verdict = isRecovery && !given.work ? recoveredInto(survey, saving, place) : belongsTo(situation);
  if (verdict && verdict !== "new") return { work: verdict, place };

  const saysNothing = !subjectOf(given) && !given.scope && !given.plan && !given.failingTests?.length;
  if (shown && saysNothing && !ends && !given.work && doing?.substance !== "changed")
    return { work: shown, place, keepsState: true };
  // A field that is left out keeps the value that the caller was shown.
  const from = isLost
    ? (current.saved?.origin ?? current.state)
    : !session && !current && shown?.status === "open" && document && readWorkState(document);
  const state =
    from && !given.work && !ends && sameTextKey(given.goal ?? from.goal ?? "") === sameTextKey(from.goal ?? "")
      ? from
      : NO_WORK;
  return { work: newWork(workId(), given.summary, { state, isScript: digest?.isScript }), place };
}

/** The work that a save with no goal would go to, or that `done` would end. */
export function workFor(caller: Caller, survey: Survey, digest: Digest | undefined, document?: Document): Work {
  return workOfSave(caller, survey, { given: { summary: "" }, session: caller.session, digest, ends: true }, document)
    .work;
}

/** A recovered session's own work, unless that was never saved and the saved work of its place has no other goal. */
function recoveredInto({ works, current }: Survey, { session = "", given }: Saving, place: Place): Work | "new" {
  const recorded = readSessionRecord(works.board.project, session).work;
  const own =
    works.open.findLast(({ sessions, claim }) => sessions.includes(session) || claim?.session === session) ??
    works.open.find(({ id }) => id === recorded);
  if (own && isWritten(own)) return own;
  const isFree = (work: Work) =>
    isWritten(work) && !isInOtherHands(work) && (!needsClaim(work) || work.holder?.isCaller);
  const usual = present(current, ...ranked(works.open, place)).find(
    (work) => isFree(work) && isWithinReach(work, place),
  );
  const isOther = given.goal && usual?.state.goal && sameTextKey(given.goal) !== sameTextKey(usual.state.goal);
  const isElsewhere = own && usual && (!isWithinReach(own, place) || distance(usual, place) > 0);
  return (own && (isOther || isElsewhere) ? own : (usual ?? own)) ?? "new";
}

export function requireOpen(works: Works, id: string): Work {
  const work = works.find(id);
  if (work?.status === "open") return work;
  throw new HandoverError(
    work
      ? `The work ${id} is ${work.status}. \`handover takeover ${id}\` opens it again.`
      : `No work has the id "${oneLine(id, 80)}". \`handover status\` lists the open work.`,
  );
}

/** Keeps the state that the save displaces, so that a save that fails loses nothing. Work of a neighbour becomes a job. */
export async function putAside(
  caller: Caller,
  { works, shown, client, here }: Survey,
  { work }: Target,
): Promise<string | false> {
  const isDisplaced = shown?.saved && shown !== work && shown.status === "open";
  const { startedAt = "~", isApart } = caller.session ? readSessionRecord(caller.project, caller.session) : {};
  const { owner, at = "" } = shown?.claim ?? {};
  const isNeighbours =
    client && owner && !isSameProcess(owner, client) && (isInOtherHands(shown as Work) || isApart || at > startedAt);
  const subject = isDisplaced && (subjectOf(shown.state) ?? shown.state.scope);
  const becomesJob =
    subject && !shown.job && !shown.isForeign && (isNeighbours || work.job) && shown.place?.tree === here.tree;
  if (isDisplaced) keepEdits(works, shown);
  if (becomesJob)
    works.atFlush(async (board) => {
      const [id, created] = [shown.id, new Date().toISOString()];
      const job = board.write(id, {
        subject: oneLine(subject, 200),
        status: "open",
        priority: "normal",
        created,
        state: shown.state,
      });
      await board.record(caller, { id, kind: "added", text: `${job.subject} (put aside by a handover)` });
    });
  await works.flush();
  if (!becomesJob) return false;
  const hands = shown.holder ? `and stays with ${describeClient(shown.holder.pid)}` : "open to any session";
  return `The document held other work. That is now job ${label({ id: shown.id, subject })}, ${hands}.`;
}

/** For work that the document is about to show no longer. */
export function keepEdits(works: Works, { id, job, saved, state }: Work): void {
  if (job && !isSameState(state, job.state)) works.atFlush((board) => board.write(id, { state }));
  else if (saved && !job) saved.state = state;
}

/** Records the save, and says what it did with the work if that is not plain. */
export async function noteSaved(
  caller: Caller,
  survey: Survey,
  target: Target,
  saving: Saving,
  saved: Saved,
): Promise<string | false> {
  const { project } = caller;
  const { works, client, current } = survey;
  const { work, place, keepsState } = target;
  const { given, session, digest, ends } = saving;
  const [before, isNew] = [work.state, !works.find(work.id)];
  for (const id of new Set(present(session, caller.session)))
    if (!keepsState) updateSessionRecord(project, id, { work: work.id, branch: place.branch });
  for (const other of works.open)
    other.unsaved = other.unsaved.filter(({ id }) => id !== session || !isWithinReach(other, place));
  if (keepsState) {
    if (work.saved && isSameState(before, saved.state)) work.saved = { ...work.saved, generation: saved.generation };
    return works.flush(work).then(() => false);
  }

  const replaced =
    !given.work &&
    !ends &&
    !work.job &&
    before.goal &&
    sameTextKey(before.goal) !== sameTextKey(saved.state.goal ?? "");
  const former =
    replaced &&
    newWork(workId(), "", { status: "dropped", place, saved: work.saved && { ...work.saved, state: before } });
  if (former) works.touch(former);
  const files = digest ? filesOf(project, digest) : [];
  // A rule that is saved on a branch made from it doesn't move it there.
  const stays = work.isCarried && !ends && files.length === 0 && isSameState(before, saved.state) && !work.wantedAt;
  if (!stays) work.place = { ...place, folder: (work.place ?? place).folder };
  noteSession(work, session, [...files, ...saved.details.dirtyFiles.map(({ path }) => path)]);
  const origin = !client || work.holder?.isCaller ? work.saved?.origin : before;
  Object.assign(work, !saving.isSwitch && SETTLED, { isScript: work.isScript && digest?.isScript });
  if (ends)
    Object.assign(work, {
      status: "done",
      ending: idOf(saved.generation),
      saved: work.saved && { ...work.saved, state: before },
    });
  else
    Object.assign(work, {
      saved: { ...saved, origin },
      state: saved.state,
      title: subjectOf(saved.state) ?? given.summary,
    });
  works.touch(work);

  const { job, holder } = work;
  const held = client &&
    !ends &&
    (!holder || (!job && (holder.isCaller || given.work))) && {
      owner: client,
      root: project.root,
      session: caller.session,
    };
  if (held && !job) hold(works, work, held);
  if (job)
    works.atFlush(async (board) => {
      if (ends) return closeJob(board, caller, job, "done");
      if (held && !board.claimOn(job.id) && !board.elsewhere.has(job.id))
        await inheritClaim(board, caller, job, held.owner);
      await board.record(caller, { id: job.id, kind: "handed over", text: saved.state.nextSteps[0] ?? job.subject });
      return board.write(job.id, { state: saved.state });
    });
  await works.flush(work);

  if (ends) return job ? `Job ${label(job)} is done with it.` : false;
  if (former)
    return `This replaced the goal "${oneLine(before.goal ?? "", 80)}". If that was other work, \`handover takeover ${former.id}\` opens it again, and both are kept.`;
  const waits = isNew && current && !current.slight && !isInOtherHands(current) && !given.work;
  return waits ? `This is new work, ${work.id}. "${titleOf(current)}" stays open as ${current.id}.` : false;
}

/** What a save puts an end to. */
const SETTLED: Partial<Work> = {
  unsaved: [],
  wantedAt: undefined,
  slight: undefined,
  isOvertaken: undefined,
  isCutShort: undefined,
  isForeign: undefined,
};
