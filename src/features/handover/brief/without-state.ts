// The document is complete by itself, so stored state that can't be read never costs a session its brief.

import { readDocument, viewWith } from "#core/document/file.ts";
import { listNotes, MAX_NOTES, notePaths } from "#core/document/notes.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { messageOf } from "#core/platform/errors.ts";
import { logError } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { noteUnreadable } from "#core/state/unreadable.ts";
import { type Brief, gatherBrief, type Start } from "./brief.ts";
import { readUnplaced } from "./unplaced.ts";

/** Like `orLog`, for a step whose failure the person must hear of too. */
export async function orTell<T>(doing: string, step: () => Promise<T>): Promise<T | undefined> {
  try {
    return await step();
  } catch (error) {
    logError(doing, error);
    noteUnreadable(messageOf(error));
    return undefined;
  }
}

/** The brief or, if that fails, what the document alone can tell. */
export async function briefOrDocument(
  caller: Caller,
  contributors: Contributors,
  start?: Start,
): Promise<Brief | undefined> {
  const whole = await orTell("gathering the brief", async () => [await gatherBrief(caller, contributors, start)]);
  if (whole) return whole[0];
  const { project } = caller;
  const document = readDocument(project);
  if (!document) return undefined;
  const view = viewWith(project, document);
  const notes = listNotes(project, notePaths(project).slice(0, MAX_NOTES));
  return { view, review: view.review, notes, unplaced: readUnplaced(document) };
}
