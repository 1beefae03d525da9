import { keyOfItem, keysOfOwnItems, markOf } from "#core/document/authorship.ts";
import type { Change } from "#core/document/change.ts";
import { editableCopy, newDocument, spaceBlocks } from "#core/document/edit.ts";
import { type Entry, escapeOlderEntries } from "#core/document/entries.ts";
import {
  appendGeneration,
  type Generation,
  highestNumber,
  readGenerations,
  recoverySummary,
} from "#core/document/generations.ts";
import {
  addEntries,
  confirmEntries,
  entriesInChange,
  type Retirement,
  reciteEntries,
  retireEntries,
} from "#core/document/merge-entries.ts";
import { type Measured, mergeState, mergeTasks, type TaskOutcome } from "#core/document/merge-state.ts";
import { mergeSuppressed, NO_NEWS, type SuppressionNews } from "#core/document/merge-suppressed.ts";
import type { Document } from "#core/document/tree.ts";
import { readWorkState, type WorkState } from "#core/document/view.ts";
import { isSameState, itemsOf, NO_WORK, showState } from "#core/document/work-state.ts";
import { present } from "#core/text/text.ts";
import { localDate } from "#core/text/units.ts";
import type { Work } from "#core/work/work.ts";

export interface Occasion {
  now: Date;
  /** The session that is handed over, or the one that is recovered. */
  session?: string;
  head?: string;
  measured: Measured;
  suppressions?: SuppressionNews;
  /** The work that is saved. The document may show other work, or an older state of it. */
  work?: Pick<Work, "id" | "state" | "saved">;
  ends?: boolean;
  /** Entries that are gone already, since they were retired on another branch. */
  gone?: readonly string[];
}

export interface Merged {
  document: Document;
  generation: Generation;
  added: Entry[];
  confirmed: Entry[];
  retired: Retirement[];
  /** Ids that were not retired, because their suppression is still in the code. */
  refused: string[];
  tasks: TaskOutcome;
}

/** The next generation of a document. The one passed in is not touched. */
export function mergeChange(previous: Document | undefined, change: Change, occasion: Occasion): Merged {
  const { now, session, head, measured, work, ends, gone = [], suppressions = NO_NEWS } = occasion;
  const document = previous ? editableCopy(previous) : newDocument();
  const date = localDate(now);

  escapeOlderEntries(document);
  if (work) turnTo(document, ends ? { ...work, state: NO_WORK } : work);
  const written = mergeState(document, change, measured);
  const tasks = mergeTasks(document, [...(measured.tasks ?? []), ...(change.tasks ?? [])]);
  const confirmed = confirmEntries(document, change.confirm ?? [], session);
  const refused = (change.retire ?? [])
    .map(({ id }) => id)
    .filter((id) => suppressions.standing.has(id) && !suppressions.retirable.includes(id));
  const retired = retireEntries(document, [
    ...suppressions.gone.map((id) => ({ id, reason: "the suppression is gone from the code" })),
    ...(change.retire ?? []).filter(({ id }) => !refused.includes(id)),
  ]);
  const entries = mergeSuppressed(document, suppressions, entriesInChange(change));

  const recovered = measured.recovered && session;
  const generation: Generation = {
    number: highestNumber(present(...readGenerations(document), work?.saved?.generation)) + 1,
    summary: recovered ? recoverySummary(recovered, change.summary) : change.summary,
    takeover: Boolean(recovered),
    date,
    at: now.toISOString(),
    session,
    head,
    retired: [...retired.map(({ entry }) => entry.id), ...gone],
    work: work?.id,
    ends,
  };
  document.written = [...new Set([...[...written, ...tasks.written].map(keyOfItem), ...keysOfOwnItems(document)])];
  appendGeneration(document, generation, document.written.map(markOf).join(".") || "-");
  const recited = reciteEntries(document, entries);
  const added = addEntries(document, entries, date, session);
  spaceBlocks(document);
  return { document, generation, added, confirmed: [...confirmed, ...recited], retired, refused, tasks };
}

function turnTo(document: Document, { state, saved }: Pick<Work, "state" | "saved">): void {
  const keysOf = (each: WorkState) => itemsOf(each).flat().map(keyOfItem);
  document.written = saved?.written;
  if (isSameState(state, readWorkState(document))) return;
  // What came from a job's file or from other work was not typed into this document.
  const known = new Set([...keysOf(saved?.state ?? NO_WORK), ...keysOf(saved ? readWorkState(document) : NO_WORK)]);
  document.written = [...(saved?.written ?? []), ...keysOf(state).filter((key) => !known.has(key))];
  showState(document, state, saved?.details);
}
