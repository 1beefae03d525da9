import { diffArrays } from "diff";
import { memoized } from "#core/platform/memo.ts";
import type { Source } from "./source.ts";

/** One changed file. A side is absent where the file is new or deleted. */
export interface Sides {
  path: string;
  before?: Source;
  after?: Source;
}

/** Rows that a change replaced, in one place. Blank rows, and rows that differ only in spacing, are in none. */
export interface Hunk {
  removed: number[];
  added: number[];
  /** The row after the change at which it stands. */
  at: number;
}

/** Past this many differing rows a file counts as rewritten, which bounds the work. */
const MAX_EDITS = 3000;

export const hunksOf: (file: Sides) => Hunk[] = memoized(compare);

export function changedRows(file: Sides, side: "removed" | "added"): number[] {
  return hunksOf(file).flatMap((hunk) => hunk[side]);
}

/** The size of a change. Code that is commented out adds nothing to it. */
export function rowsAdded(files: readonly Sides[]): number {
  return files.flatMap((file) =>
    hunksOf(file).flatMap(({ added, removed }) =>
      removed.length === 0 || added.some((row) => file.after?.statement(row)) ? added : [],
    ),
  ).length;
}

/** For each row that a change left as it was, the row on which it stood before. */
export const keptRows = memoized((file: Sides): ReadonlyMap<number, number> => {
  const untouched = (source: Source | undefined, side: "removed" | "added") => {
    const touched = new Set(changedRows(file, side));
    return filled(source).filter((row) => !touched.has(row));
  };
  const old = untouched(file.before, "removed");
  return new Map(untouched(file.after, "added").map((row, index) => [row, old[index] ?? 0]));
});

const filled = (source?: Source): number[] => source?.rows.text.flatMap((text, row) => (text.trim() ? row : [])) ?? [];

function compare({ before, after }: Sides): Hunk[] {
  // A row changes when a block comment is put around it.
  const texts = (rows: number[], source?: Source) =>
    rows.map((row) => `${source?.statement(row) ? "" : "\n"}${source?.text(row)}`);
  const [was, is] = [filled(before), filled(after)];
  const [oldTexts, newTexts] = [texts(was, before), texts(is, after)];
  const parts = diffArrays(oldTexts, newTexts, { maxEditLength: MAX_EDITS });
  if (!parts) return [{ removed: was, added: is, at: 0 }];

  const hunks: Hunk[] = [];
  let [old, now, isOpen] = [0, 0, false];
  for (const { added, removed, count } of parts) {
    if ((added || removed) && !isOpen) hunks.push({ removed: [], added: [], at: is[now] ?? is.at(-1) ?? 0 });
    isOpen = added || removed;
    if (removed) hunks.at(-1)?.removed.push(...was.slice(old, old + count));
    if (added) hunks.at(-1)?.added.push(...is.slice(now, now + count));
    if (!added) old += count;
    if (!removed) now += count;
  }
  return hunks;
}
