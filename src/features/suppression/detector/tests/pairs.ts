import { shareIn, wordsOf } from "#core/source/likeness.ts";
import { type Edit, MAX_PAIRED } from "./edit.ts";
import type { Rewrite } from "./quantities.ts";
import { codeOf } from "./rows.ts";

/** A row, and what it became. */
export interface Pair extends Rewrite {
  row: number;
  /** The same with what their strings say. */
  text: Rewrite;
}

/** It kept all of its words. */
export const isExtended = ({ text }: Pair): boolean => shareIn(text.was, wordsOf(text.is)) === 1;

/** Each changed row with the removed row that is most like it. */
export function pairsIn(edit: Edit): Pair[] {
  return edit.insertions().flatMap((row) => {
    const { removed = [], added = [] } = edit.added.get(row) ?? {};
    if (Math.max(removed.length, added.length) > MAX_PAIRED) return [];
    const old = likest(edit, row, removed, added);
    if (old === undefined) return [];
    const text = { was: edit.before.statement(old), is: edit.after.statement(row) };
    return text.was === text.is ? [] : { row, was: codeOf(edit.before, old), is: edit.code(row), text };
  });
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
