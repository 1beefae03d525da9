import { readDocument } from "#core/document/file.ts";
import { endsWork, readGenerations, savedAt } from "#core/document/generations.ts";
import { listNotes, MAX_NOTES, type Note, notePaths } from "#core/document/notes.ts";
import type { DocumentView } from "#core/document/view.ts";
import type { Contributors, OwnWork } from "#core/entries/contributor.ts";
import { type ChangesSince, changesSince } from "#core/git/since.ts";
import type { Repository } from "#core/git/status.ts";
import { type GitStatus, isRepository, readStatus } from "#core/git/status.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { asOwn, openReview, ownWork, standingOf } from "../standing.ts";
import { readUnplaced, type Unplaced } from "./unplaced.ts";

export interface Brief {
  /** Absent where a review or a job is open before the first handover. */
  view?: DocumentView;
  review: string[];
  own?: OwnWork;
  since?: ChangesSince;
  notes: Note[];
  /** Of all notes, where there are more than are listed. */
  noteCount?: number;
  unplaced?: Unplaced[];
}

/** What a new session should know. It consumes nothing, so any number of sessions get the same. */
export async function gatherBrief(
  caller: Caller,
  contributors: Contributors,
  document = readDocument(caller.project),
  status: (repository: Repository) => Promise<GitStatus> = readStatus,
): Promise<Brief | undefined> {
  const { project } = caller;
  if (!document) {
    const [review, own] = [await openReview(project, contributors), await ownWork(caller, document, contributors)];
    return review.length > 0 || own.job || own.others ? { review, own, notes: [] } : undefined;
  }
  const last = readGenerations(document).at(-1);
  const [since, { view, review }, own] = await Promise.all([
    isRepository(project)
      ? orLog("asking git", () =>
          changesSince(project, savedAt(last), last?.head, { reading: status(project), ended: endsWork(last) }),
        )
      : undefined,
    standingOf(project, document, contributors),
    ownWork(caller, document, contributors),
  ]);
  const paths = notePaths(project);
  return {
    view: asOwn(view, own),
    own,
    since,
    review: review ?? view.review,
    notes: listNotes(project, paths.slice(0, MAX_NOTES)),
    noteCount: paths.length > MAX_NOTES ? paths.length : undefined,
    unplaced: readUnplaced(document),
  };
}
