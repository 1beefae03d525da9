import { markOf, marksOfOwnItems } from "#core/document/authorship.ts";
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
import { clearState } from "#core/document/work-state.ts";
import { localDate } from "#core/text/units.ts";

export interface Occasion {
  now: Date;
  /** The session that is handed over, or the one that is recovered. */
  session?: string;
  head?: string;
  measured: Measured;
  suppressions?: SuppressionNews;
  /** The document's state is other work, or has ended. */
  startsBlank?: boolean;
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
  const { now, session, head, measured, suppressions = NO_NEWS } = occasion;
  const document = previous ? editableCopy(previous) : newDocument();
  const date = localDate(now);

  escapeOlderEntries(document);
  if (occasion.startsBlank) clearState(document);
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
    number: highestNumber(readGenerations(document)) + 1,
    summary: recovered ? recoverySummary(recovered, change.summary) : change.summary,
    takeover: Boolean(recovered),
    date,
    at: now.toISOString(),
    session,
    head,
    retired: retired.map(({ entry }) => entry.id),
  };
  const marks = new Set([...[...written, ...tasks.written].map(markOf), ...marksOfOwnItems(document)]);
  appendGeneration(document, generation, [...marks].join(".") || "-");
  const recited = reciteEntries(document, entries);
  const added = addEntries(document, entries, date, session);
  spaceBlocks(document);
  return { document, generation, added, confirmed: [...confirmed, ...recited], retired, refused, tasks };
}
