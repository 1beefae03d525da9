import { divider, keyOfItem, liftOut, withBullet } from "./authorship.ts";
import { replaceItems } from "./edit.ts";
import { isPlaceholder } from "./entries.ts";
import { fromInline, toInline } from "./inline.ts";
import { allItems, type Block, type Document, itemText, ownItems } from "./tree.ts";

const stepOf = (raw: string) => fromInline(itemText(raw));
const isStep = ({ kind, raw }: Block) => kind === "item" || !isPlaceholder(itemText(raw));

export function readNextSteps(document: Document): string[] {
  return allItems(document, "nextSteps")
    .filter(isStep)
    .map(({ raw }) => stepOf(raw))
    .filter(Boolean);
}

/** A person's steps follow the new ones, unless one of those repeats them. Returns the items that are ours. */
export function writeNextSteps(document: Document, steps: readonly string[]): string[] {
  const divide = divider(document);
  const old = ownItems(document, "nextSteps");
  const elsewhere = new Set(
    allItems(document, "nextSteps").flatMap((item) => (old.includes(item) ? [] : keyOfItem(item.raw))),
  );
  const ours = steps
    .filter((step) => step.trim())
    .map(toInline)
    .filter((step) => !elsewhere.has(keyOfItem(step)));
  const given = new Set(ours.map(keyOfItem));
  const theirs = old
    .filter(({ raw }) => !given.has(keyOfItem(raw)))
    .flatMap((item) => liftOut(divide(item).theirs))
    .filter((step) => !given.has(keyOfItem(step)) && !isPlaceholder(step));
  const items = [...ours, ...theirs].map((step, index) => withBullet(`${index + 1}. `, step));
  replaceItems(document, "nextSteps", old, items);
  return items.slice(0, ours.length);
}
