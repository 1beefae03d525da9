import { sameTextKey } from "#core/text/text.ts";
import { readCitation } from "./citation.ts";
import { type Entry, readEntries, rewriteEntry, updateMeta } from "./entries.ts";
import type { NewEntry } from "./merge-entries.ts";
import type { Document } from "./tree.ts";

/** A suppression that is in the code, as the detector saw it. */
export interface Located {
  location: string;
  text: string;
  trace: string;
}

/** How the code stands to the Suppressed Issues. */
export interface SuppressionNews {
  /** By entry id. */
  standing: ReadonlyMap<string, Located>;
  gone: readonly string[];
  found: readonly Located[];
  /** Findings that are left to the agent. */
  possible: readonly string[];
  /** The ids of standing entries that are not `likely`, and so may be retired. */
  retirable: readonly string[];
}

export const NO_NEWS: SuppressionNews = { standing: new Map(), gone: [], found: [], possible: [], retirable: [] };

/** An agent names a test's line, where the detector has the annotation above it. */
const NEAR_LINES = 2;

function distance(a: string | undefined, b: string): number {
  const [one, other] = [readCitation(a), readCitation(b)];
  return one.file === other.file && one.line ? Math.abs(one.line - (other.line ?? 0)) : Number.POSITIVE_INFINITY;
}

function nearest<T extends { location: string }>(all: Iterable<T>, location: string | undefined): T | undefined {
  const close = [...all].filter((item) => distance(location, item.location) <= NEAR_LINES);
  return close.sort((a, b) => distance(location, a.location) - distance(location, b.location))[0];
}

/**
 * Moves entries to where their lines are now, and returns the entries to add. What the agent says about a
 * suppression that code knows too becomes that entry's reason, not a second entry.
 */
export function mergeSuppressed(document: Document, news: SuppressionNews, given: readonly NewEntry[]): NewEntry[] {
  const entries = new Map(readEntries(document).map((entry) => [entry.id, entry]));
  const known: (Located & { entry?: Entry })[] = [
    ...[...news.standing].flatMap(([id, located]) => (entries.has(id) ? { ...located, entry: entries.get(id) } : [])),
    ...news.found.map((located) => ({ ...located })),
  ];
  const others = given.filter(({ kind, location, text }) => {
    const same = kind === "suppressed" && nearest(known, location);
    if (same && !sameTextKey(same.text).includes(sameTextKey(text))) same.text = `${text} — ${same.text}`;
    return !same;
  });

  for (const { entry, location, text, trace } of known) {
    if (!entry) continue;
    updateMeta(entry, { trace: [trace] });
    rewriteEntry(entry, { location, text });
  }
  const fresh = known.filter(({ entry }) => !entry);
  return [
    ...others,
    ...fresh.map(
      ({ location, text, trace }): NewEntry => ({ kind: "suppressed", location, text, meta: { trace: [trace] } }),
    ),
  ];
}
