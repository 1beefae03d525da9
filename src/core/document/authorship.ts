import { shortHash } from "#core/platform/hash.ts";
import { splitMeta } from "./meta.ts";
import { OUR_LINE_END } from "./parse.ts";
import { labelKey } from "./sections.ts";
import { allItems, type Block, type Document, itemText, LIST_MARKER, ownItems, splitLines } from "./tree.ts";

/** An item in two parts, each with its line ends: what a handover wrote, and what a person typed. */
export interface Divided {
  ours: string;
  theirs: string;
}

/** No formatter wraps a line that is shorter. */
const LEAST_WRAP_WIDTH = 60;
const MAX_WRAPPED_LINES = 200;

/** Of a step or a task. Its number, checkbox, status, wrapping and escapes do not count. */
export function keyOfItem(raw: string): string {
  return labelKey(itemText(raw).replace(/^\\?\[[ xX]\\?\]|\[status:[^\]]*\]$|&#?\w+;/g, ""));
}

/** A key as a line of the log has it, for clones that have no record of that save. */
export const markOf = (key: string): string => shortHash(key, 4);

/** Tells the steps and tasks that the last save wrote from a person's. */
export function divider(document: Document): (item: Block) => Divided {
  const log = marksByLine(document);
  const [written, last] = [new Set(document.written), log.findLast(({ isOurs }) => isOurs)?.marks];
  if (log.length > 0 && !last && written.size === 0) return ({ raw }) => divideByLayout(raw);
  const marks = new Set(last);
  if (marks.size > 0) for (const key of written) marks.delete(markOf(key));
  const isOurs = (key: string) => written.has(key) || (marks.size > 0 && marks.has(markOf(key)));
  return ({ raw }) => {
    const lines = splitLines(raw);
    let end = Math.min(lines.length, MAX_WRAPPED_LINES);
    while (end > 0 && !isOurs(keyOfItem(lines.slice(0, end).join("")))) end--;
    return cut(lines, end);
  };
}

function marksByLine(document: Document): { isOurs: boolean; marks?: string[] }[] {
  return allItems(document, "log")
    .map(({ raw }) => splitMeta(itemText(raw)).meta)
    .map(({ at, wrote }) => ({ isOurs: at !== undefined, marks: wrote?.[0]?.split(".") }));
}

/** A formatter may have joined a person's line to the value, so a capital letter can start their part too. */
export function divideField(document: Document, raw: string): Divided {
  const marks = new Set(marksByLine(document).flatMap((line) => line.marks ?? []));
  const parts = raw.split(/(?<=\n)|(?<= )(?=[A-Z])/);
  let end = Math.min(parts.length, MAX_WRAPPED_LINES);
  while (end > 0 && !marks.has(markOf(keyOfItem(parts.slice(0, end).join(""))))) end--;
  return end > 0 ? cut(parts, end) : divideByLayout(raw);
}

/** Without marks, the first line is taken for ours, with the lines that look wrapped from it. */
export function divideByLayout(raw: string): Divided {
  const lines = splitLines(raw);
  const end = lines.findIndex((line, index) => {
    const above = lines[index - 1];
    if (above === undefined) return false;
    const [word = ""] = line.trim().split(" ");
    return !word || LIST_MARKER.test(line) || OUR_LINE_END.test(above) || above.length + word.length < LEAST_WRAP_WIDTH;
  });
  return cut(lines, end === -1 ? lines.length : end);
}

function cut(lines: readonly string[], end: number): Divided {
  return { ours: lines.slice(0, end).join(""), theirs: lines.slice(end).join("") };
}

export function keysOfOwnItems(document: Document): string[] {
  const divide = divider(document);
  return [...ownItems(document, "nextSteps"), ...ownItems(document, "tasks")]
    .map((item) => divide(item).ours)
    .filter(Boolean)
    .map(keyOfItem);
}

/** A person's lines as items of their own, without bullets, for when the item above them goes. */
export function liftOut(theirs: string): string[] {
  const lines = splitLines(theirs.replace(/^\s*[\r\n]/, "")).map((line) => line.trimEnd());
  const indentOf = (line = "") => line.search(/\S|$/);
  const items: string[][] = [];
  let margin = 0;
  for (const line of lines) {
    const marker = LIST_MARKER.exec(line)?.[0];
    const open = items.at(-1);
    if (open && !(marker && indentOf(line) < Math.max(margin, 1))) {
      open.push(line.slice(Math.min(margin, indentOf(line))));
    } else {
      margin = marker?.length ?? indentOf(line);
      items.push([line.slice(margin)]);
    }
  }
  return items.map((item) => item.join("\n").trimEnd());
}

export function withBullet(bullet: string, text: string): string {
  return bullet + text.replace(/\n(?=.)/g, `\n${" ".repeat(bullet.length)}`);
}
