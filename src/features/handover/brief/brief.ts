import { withCloneKnowledge } from "#core/document/clone-knowledge.ts";
import { plainItems } from "#core/document/describe.ts";
import { newDocument } from "#core/document/edit.ts";
import { readDocument } from "#core/document/file.ts";
import { type Generation, readGenerations, savedAt } from "#core/document/generations.ts";
import { listNotes, MAX_NOTES, type Note, notePaths } from "#core/document/notes.ts";
import type { Document } from "#core/document/tree.ts";
import type { DocumentView } from "#core/document/view.ts";
import { subjectOf } from "#core/document/work-state.ts";
import { type Contributors, gather, type OfTheBoard } from "#core/entries/contributor.ts";
import { type ChangesSince, changesSince } from "#core/git/since.ts";
import { type GitStatus, isRepository, pathsOf, type Repository, readStatus } from "#core/git/status.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { describeClient } from "#core/session/clients.ts";
import type { Part } from "#core/text/budget.ts";
import { present } from "#core/text/text.ts";
import { stashWith } from "#core/work/from-git.ts";
import { label } from "#core/work/job.ts";
import { describePlace, describeWork, othersThan } from "#core/work/report.ts";
import { type Survey, surveyWork } from "#core/work/survey.ts";
import { isInOtherHands, isOthersTo, isWritten, titleOf, type Work } from "#core/work/work.ts";
import { openReview, showing, standingOf } from "../standing.ts";
import { readUnplaced, type Unplaced } from "./unplaced.ts";

export interface Brief extends OfTheBoard {
  /** Absent where only a review or other work is open. */
  view?: DocumentView;
  /** The document shows other work, and none of this place is told instead. */
  isBlank?: boolean;
  /** Where the state is, if the file doesn't have it. */
  remark?: string;
  review: string[];
  since?: ChangesSince;
  notes: Note[];
  /** Of all notes, where there are more than are listed. */
  noteCount?: number;
  unplaced?: Unplaced[];
}

export interface Start {
  document?: Document;
  /** Absent if the records could not be read. The document is then told as it is. */
  survey?: Survey;
  /** Work that is told from its sessions, and so needs no line. */
  recovered?: readonly Work[];
  status(repository: Repository): Promise<GitStatus>;
}

/** What a new session should know. It consumes nothing, so any number of sessions get the same. */
export async function gatherBrief(
  caller: Caller,
  contributors: Contributors,
  start?: Start,
): Promise<Brief | undefined> {
  const { project } = caller;
  const original = start ? start.document : readDocument(project);
  const {
    survey,
    recovered = [],
    status = readStatus,
  } = start ?? { survey: await orLog("reading the work", () => surveyWork(caller, original)) };
  const work = survey && workToShow(caller, survey);
  const isOthers = isOthersTo(work, survey?.works.open ?? []);
  const board = await gather(contributors.map((each) => survey && each.toWork?.(survey.works, work)));
  const others = [...(survey ? otherWork(survey, [work, ...recovered]) : []), ...(board.others ?? [])];
  const { document, brought } = withCloneKnowledge(project, original ?? (work && newDocument()));
  if (!document) {
    const review = await openReview(project, contributors, isOthers);
    return review.length > 0 || others.some(({ items }) => items.length > 0)
      ? { review, others, notes: [] }
      : undefined;
  }
  const log = readGenerations(document);
  const last = work?.saved?.generation ?? log.at(-1);
  const [since, { view, review }, remark] = await Promise.all([
    isRepository(project)
      ? orLog("asking git", () =>
          changesSince(project, savedAt(last), last?.head, {
            reading: status(project),
            ended: last?.ends,
            work: work?.id,
            dirty: work?.saved?.generation.takeover ? [] : pathsOf(work?.saved?.details.dirtyFiles ?? []),
          }),
        )
      : undefined,
    standingOf(project, document, contributors, { brought, isOthers }),
    survey && orLog("asking git", () => remarkOn(survey, work, log)),
  ]);
  const paths = notePaths(project);
  return {
    view: survey ? showing(view, work, survey) : view,
    isBlank: work ? !work.saved : survey?.shown !== undefined || !original,
    remark,
    job: board.job,
    others,
    since,
    review: review ?? view.review,
    notes: listNotes(project, paths.slice(0, MAX_NOTES)),
    noteCount: paths.length > MAX_NOTES ? paths.length : undefined,
    unplaced: readUnplaced(document),
  };
}

/** The work whose state the caller is told. */
export function workToShow({ session }: Caller, { current, lead, beside }: Survey): Work | undefined {
  const own = session ? current : lead;
  return present(own, own === lead && beside).find(isWritten);
}

/** An agent that opens the file must not take what it shows for the state of its work. */
async function remarkOn(
  { works, shown, here }: Survey,
  work: Work | undefined,
  log: readonly Generation[],
): Promise<string | undefined> {
  const { generation } = work?.saved ?? {};
  const isMissing = generation?.at && !log.some(({ at }) => at === generation.at);
  const stash = isMissing && (await stashWith(works.board.project, generation));
  if (stash) return `The document of that save is in ${stash}, which \`git stash pop ${stash}\` brings back.`;
  if (work?.place?.branch && work.place.branch !== here.branch && isMissing)
    return `This work and its commits are ${describePlace(work, here)}.`;
  if (!shown || !subjectOf(shown.state) || shown === work)
    return isMissing ? "The file holds an older state than this." : undefined;
  return shown.status === "open"
    ? "The goal and steps in that file are of other work."
    : `The goal and steps in that file are of work that has ended, which /takeover ${shown.id} would open again.`;
}

const MAX_LINES = 5;

function otherWork(survey: Survey, known: readonly (Work | undefined)[]): Part[] {
  const { works, here, client } = survey;
  const waiting = othersThan(survey, ...known);
  const held = works.open.filter((work) => isInOtherHands(work) && (client || work.job) && !known.includes(work));
  const part = (title: string, texts: string[]): Part => ({
    title,
    items: plainItems(texts),
    floor: 200,
    keep: MAX_LINES + 1,
    drop: "last",
  });
  return [
    part(
      "In other live sessions' hands, and not this one's to continue",
      held
        .sort((a, b) => a.sequence - b.sequence)
        .map(
          (work) => `${work.job ? `Job ${label(work.job)}` : titleOf(work)} (${describeClient(work.holder?.pid ?? 0)})`,
        ),
    ),
    part(
      "Other open work (only if the user asks for it)",
      present(
        ...waiting.slice(0, MAX_LINES).map((work) => `${describeWork(work, here)}: /takeover ${work.id}`),
        waiting.length > MAX_LINES && `And ${waiting.length - MAX_LINES} more, which \`handover status\` lists.`,
      ),
    ),
  ];
}
