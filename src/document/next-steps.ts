import { replaceItems } from "./edit.ts";
import { fromInline, toInline } from "./inline.ts";
import { type Document, itemText, ownItems } from "./tree.ts";

export function readNextSteps(document: Document): string[] {
  return ownItems(document, "nextSteps")
    .map(({ raw }) => fromInline(itemText(raw)))
    .filter(Boolean);
}

export function writeNextSteps(document: Document, steps: readonly string[]): void {
  const items = steps.filter((step) => step.trim()).map((step, index) => `${index + 1}. ${toInline(step)}`);
  replaceItems(document, "nextSteps", ownItems(document, "nextSteps"), items);
}
