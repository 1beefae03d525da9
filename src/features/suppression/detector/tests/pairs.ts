import { shareIn, wordsOf } from "#core/source/likeness.ts";
import type { Source } from "#core/source/source.ts";
import { type Edit, MAX_PAIRED } from "./edit.ts";
import { type Rewrite, withValues } from "./quantities.ts";
import { codeOf, wrappedRows } from "./rows.ts";

const inOneRow = (rows: string[]): string => rows.join(" ").replace(/(?<=[([]) |,? (?=[)\]])| (?=\.)| \\(?= )/g, "");

/** A row or a whole statement, and what it became. */
export interface Pair extends Rewrite {
  row: number;
  /** The same with what their strings say. */
  text: Rewrite;
}

/** It kept all of its words. */
export const isExtended = ({ text }: Pair): boolean => shareIn(text.was, wordsOf(text.is)) === 1;

/** Each changed row with the removed row that is most like it, and then each wrapped statement as a whole. */
export function pairsIn(edit: Edit): Pair[] {
  const [single, wrapped] = [[] as Pair[], new Map<number | undefined, Pair>()];
  for (const row of edit.insertions()) {
    const { removed = [], added = [] } = edit.added.get(row) ?? {};
    if (Math.max(removed.length, added.length) > MAX_PAIRED) continue;
    if (removed.some((old) => edit.before.statement(old) === edit.after.statement(row))) continue;
    const old = likest(edit, row, removed.length > 0 ? removed : otherBranch(edit, added), added);
    if (old !== undefined) single.push(pairOf(edit, row, [old], [row]));
    const rows = wrappedRows(edit.after, row);
    const kept = rows.find((at) => !edit.added.has(at));
    const origin = old ?? (kept === undefined ? undefined : edit.origin(kept));
    const oldRows = origin === undefined ? [] : wrappedRows(edit.before, origin);
    if (oldRows.length > 0 && oldRows.length + rows.length > 2 && !wrapped.has(rows[0]))
      wrapped.set(rows[0], pairOf(edit, row, oldRows, rows));
  }
  return [...single, ...wrapped.values()];
}

/** The row that a change kept for the `else` of a condition that it added. */
function otherBranch(edit: Edit, added: readonly number[]): number[] {
  const last = added.at(-1) ?? 0;
  const kept = /^(?:\} |#)?else\b/.test(edit.code(last)) ? edit.origin(last + 1) : undefined;
  return kept === undefined ? [] : [kept];
}

function likest(edit: Edit, row: number, removed: readonly number[], added: readonly number[]): number | undefined {
  const letters = (code: string) => code.replace(/\d[\d_.e]*/g, "");
  const text = letters(edit.after.statement(row));
  const words = wordsOf(text);
  const [was, is] = [removed.filter((old) => codeOf(edit.before, old)), added.filter((at) => edit.code(at))];
  const ranked = was.map((old, place) => {
    const other = letters(edit.before.statement(old));
    const likeness = (shareIn(other, words) + shareIn(text, wordsOf(other))) / 2;
    const distance = Math.abs(place - is.indexOf(row));
    const isInPlace = distance === 0 && was.length === is.length;
    return { old, score: likeness + (isInPlace ? 0.15 : -distance / 1000) };
  });
  const [best] = ranked.sort((a, b) => b.score - a.score);
  return best && best.score > 0.4 ? best.old : undefined;
}

function pairOf(edit: Edit, row: number, old: number[], rows: number[]): Pair {
  const read = (how: (source: Source, at: number) => string) => ({
    was: inOneRow(old.map((at) => how(edit.before, at))),
    is: inOneRow(rows.map((at) => how(edit.after, at))),
  });
  return {
    row,
    ...withValues(edit.before, edit.after, read(codeOf)),
    text: read((source, at) => source.statement(at)),
  };
}
