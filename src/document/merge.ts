import { localDate } from "../platform/units.ts";
import type { Change } from "./change.ts";
import { editableCopy, newDocument } from "./edit.ts";
import type { Entry } from "./entries.ts";
import { appendGeneration, type Generation, readGenerations, recoverySummary } from "./generations.ts";
import { addEntries, confirmEntries, entriesInChange, type Retirement, retireEntries } from "./merge-entries.ts";
import { type Measured, mergeState, mergeTasks, type TaskOutcome } from "./merge-state.ts";
import type { Document } from "./tree.ts";

export interface Occasion {
  now: Date;
  /** The session that is handed over, or the one that is recovered. */
  session?: string;
  head?: string;
  measured: Measured;
}

export interface Merged {
  document: Document;
  generation: Generation;
  added: Entry[];
  confirmed: Entry[];
  retired: Retirement[];
  tasks: TaskOutcome;
}

/** The next generation of a document. The one passed in is not touched. */
export function mergeChange(previous: Document | undefined, change: Change, occasion: Occasion): Merged {
  const { now, session, head, measured } = occasion;
  const document = previous ? editableCopy(previous) : newDocument();
  const date = localDate(now);

  mergeState(document, change, measured);
  const tasks = mergeTasks(document, [...(measured.tasks ?? []), ...(change.tasks ?? [])]);
  const confirmed = confirmEntries(document, change.confirm ?? [], session);
  const retired = retireEntries(document, change.retire ?? []);

  const recovered = measured.recovered && session;
  const generation: Generation = {
    number: (readGenerations(document).at(-1)?.number ?? 0) + 1,
    summary: recovered ? recoverySummary(recovered, change.summary) : change.summary,
    takeover: Boolean(recovered),
    date,
    at: now.toISOString(),
    session,
    head,
    retired: retired.map(({ entry }) => entry.id),
  };
  appendGeneration(document, generation);
  const added = addEntries(document, entriesInChange(change), date, session);
  return { document, generation, added, confirmed, retired, tasks };
}
