// A three-way merge of lines that never stops at a conflict. `git merge-file --union` would not do: it takes
// changes of neighbouring lines for a conflict, and so doubles both of two checkboxes that two people ticked.

import { diffArrays } from "diff";
import type { Three } from "#core/git/merge-text.ts";
import { maskFences } from "#core/work/job-file.ts";

/** One side put `lines` in the place of the base's from `start` to `end`. */
interface Hunk {
  start: number;
  end: number;
  lines: string[];
  isOurs: boolean;
}

/** Beyond this many changed lines, a side counts as rewritten. */
const MAX_EDITS = 2000;

/** Each line starts with the line end before it, so a last line is no special case. */
export const toLines = (text: string): string[] => text.match(/(?:\r\n?|\n)[^\r\n]*|[^\r\n]+/g) ?? [];

/** Where both sides changed the same lines, those of both stay, theirs first. */
export function mergeKeepingBoth([base, ours, theirs]: Three<string[]>): string[] {
  const hunks = [...findHunks(base, theirs, false), ...findHunks(base, ours, true)];
  const groups: { start: number; end: number; hunks: Hunk[] }[] = [];
  for (const hunk of hunks.sort((a, b) => a.start - b.start || a.end - b.end)) {
    const last = groups.at(-1);
    if (last && (hunk.start < last.end || last.hunks.some((other) => meet(other, hunk)))) {
      last.hunks.push(hunk);
      last.end = Math.max(last.end, hunk.end);
    } else groups.push({ start: hunk.start, end: hunk.end, hunks: [hunk] });
  }
  const merged = groups.map(({ start, end, hunks: all }) => {
    const [mine, others] = [all.filter(({ isOurs }) => isOurs), all.filter(({ isOurs }) => !isOurs)];
    if (mine.length === 0 || others.length === 0) return { start, end, lines: apply(base, all, start, end) };
    const sides = [[], mine, others].map((some) => toBlocks(apply(base, some, start, end)));
    return { start, end, lines: unite(sides as Three<string[]>) };
  });
  return apply(base, merged, 0, base.length);
}

function findHunks(base: string[], side: string[], isOurs: boolean): Hunk[] {
  const changes = diffArrays(base, side, { maxEditLength: MAX_EDITS });
  if (!changes) return [{ start: 0, end: base.length, lines: side, isOurs }];
  const hunks: Hunk[] = [];
  let at = 0;
  for (const { added, removed, value } of changes) {
    const start = at;
    if (!added) at += value.length;
    if (!added && !removed) continue;
    const before = hunks.at(-1)?.end === start ? hunks.pop() : undefined;
    hunks.push({ start: before?.start ?? start, end: at, lines: added ? value : (before?.lines ?? []), isOurs });
  }
  // Lines that were changed one for one keep their places among the other side's.
  return hunks.flatMap((hunk) =>
    hunk.lines.length === hunk.end - hunk.start
      ? hunk.lines.map((line, index) => ({
          ...hunk,
          start: hunk.start + index,
          end: hunk.start + index + 1,
          lines: [line],
        }))
      : hunk,
  );
}

/** Both sides added at one place, or added the same line next to each other. */
function meet(first: Hunk, second: Hunk): boolean {
  if (first.isOurs === second.isOurs || first.end !== second.start) return false;
  const added = new Set(first.lines);
  return first.start === second.end || second.lines.some((line) => /\w/.test(line) && added.has(line));
}

function apply(base: string[], hunks: Omit<Hunk, "isOurs">[], start: number, end: number): string[] {
  const pieces = hunks.map((hunk, index) => base.slice(hunks[index - 1]?.end ?? start, hunk.start).concat(hunk.lines));
  return pieces.flat().concat(base.slice(hunks.at(-1)?.end ?? start, end));
}

/** What must not be torn apart: a code fence, an item with what is nested in it, and a line with the gap above it. */
function toBlocks(lines: string[]): string[] {
  const text = lines.join("");
  const blocks: string[] = [];
  let at = 0;
  for (const line of toLines(maskFences(text))) {
    const isInside = /^[\r\n]+[ \t]/.test(line) || blocks.at(-1)?.trim() === "";
    blocks.push((isInside ? (blocks.pop() ?? "") : "") + text.slice(at, at + line.length));
    at += line.length;
  }
  return blocks;
}

/** What either side added is there once, after what it followed, and what either removed is gone. */
export function unite(lists: Three<string[]>): string[] {
  const [base, ours, theirs] = lists.map((items) => {
    const seen = new Map<string, number>();
    const numbered = (key: string) => `${seen.set(key, (seen.get(key) ?? 0) + 1).get(key)} ${key}`;
    return new Map(items.map((item) => [numbered(item.replace(/^[\r\n]+/, "")), item]));
  }) as Three<Map<string, string>>;
  const before = new Map<string, [string, string][]>();
  let waiting: [string, string][] = [];
  for (const entry of ours) {
    if (theirs.has(entry[0])) {
      before.set(entry[0], waiting);
      waiting = [];
    } else waiting.push(entry);
  }
  return [...theirs]
    .flatMap((entry) => [...(before.get(entry[0]) ?? []), entry])
    .concat(waiting)
    .flatMap(([key, item]) => (base.has(key) && !(ours.has(key) && theirs.has(key)) ? [] : item));
}
