import { type Generation, readGenerations } from "../document/generations.ts";
import { readUnplaced, type Unplaced } from "../document/unplaced.ts";
import type { DocumentView } from "../document/view.ts";
import { type ChangesSince, changesSince } from "../git/since.ts";
import { type GitStatus, isRepository } from "../git/status.ts";
import { orLog } from "../platform/log.ts";
import type { Project } from "../platform/project.ts";
import { reviewLines } from "../review/summary.ts";
import { readDocument } from "./document-file.ts";
import { listNotes, MAX_NOTES, type Note, notePaths } from "./knowledge/notes.ts";
import { checkedView } from "./knowledge/staleness.ts";
import { readReviews } from "./review/store.ts";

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
  document = readDocument(project),
  status?: () => Promise<GitStatus>,
): Promise<Brief | undefined> {
  const review = reviewLines(readReviews(project));
  if (!document) return review?.length ? { review, notes: [] } : undefined;
  const last = readGenerations(document).at(-1);
  const [since, view] = await Promise.all([
    isRepository(project)
      ? orLog("asking git", () => changesSince(project, savedAt(last), last?.head, status?.()))
      : undefined,
    checkedView(project, document),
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

export function savedAt(generation: Generation | undefined): string | undefined {
  return generation?.at ?? (generation?.date && `${generation.date}T23:59:59`);
}
