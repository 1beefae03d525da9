import { readDocument } from "#core/document/file.ts";
import { readGenerations, savedAt } from "#core/document/generations.ts";
import { listNotes, MAX_NOTES, type Note, notePaths } from "#core/document/notes.ts";
import type { DocumentView } from "#core/document/view.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { type ChangesSince, changesSince } from "#core/git/since.ts";
import type { Repository } from "#core/git/status.ts";
import { type GitStatus, isRepository, readStatus } from "#core/git/status.ts";
import { orLog } from "#core/platform/log.ts";
import type { Project } from "#core/project/project.ts";
import { openReview, standingOf } from "../standing.ts";
import { readUnplaced, type Unplaced } from "./unplaced.ts";

export interface Brief {
  /** Absent where a review is open before the first handover. */
  view?: DocumentView;
  review: string[];
  since?: ChangesSince;
  notes: Note[];
  /** Of all notes, where there are more than are listed. */
  noteCount?: number;
  unplaced?: Unplaced[];
}

/** What a new session should know. It consumes nothing, so any number of sessions get the same. */
export async function gatherBrief(
  project: Project,
  contributors: Contributors,
  document = readDocument(project),
  status: (repository: Repository) => Promise<GitStatus> = readStatus,
): Promise<Brief | undefined> {
  if (!document) {
    const review = await openReview(project, contributors);
    return review.length > 0 ? { review, notes: [] } : undefined;
  }
  const last = readGenerations(document).at(-1);
  const [since, { view, review }] = await Promise.all([
    isRepository(project)
      ? orLog("asking git", () => changesSince(project, savedAt(last), last?.head, status(project)))
      : undefined,
    standingOf(project, document, contributors),
  ]);
  const paths = notePaths(project);
  return {
    view,
    since,
    review: review ?? view.review,
    notes: listNotes(project, paths.slice(0, MAX_NOTES)),
    noteCount: paths.length > MAX_NOTES ? paths.length : undefined,
    unplaced: readUnplaced(document),
  };
}
