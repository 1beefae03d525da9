import { architectureBlocks } from "#core/document/architecture.ts";
import { CHECKLIST } from "#core/document/edit.ts";
import { isPlaceholder } from "#core/document/entries.ts";
import { fieldBlocks } from "#core/document/fields.ts";
import { readGeneration } from "#core/document/generations.ts";
import { fromInline } from "#core/document/inline.ts";
import { ENTRY_KIND_KEYS, labelKey, type SectionKey } from "#core/document/sections.ts";
import { type Block, type Document, itemText } from "#core/document/tree.ts";
import { redact } from "#core/text/redact.ts";

/** Text that a person can see, and that is no entry, field, step, task or line of the log. */
export interface Unplaced {
  heading: string;
  text: string;
}

const LISTS: readonly (SectionKey | undefined)[] = [...ENTRY_KIND_KEYS, "nextSteps", "tasks"];
const EARLIER_CHECKLIST = "Read this file; the Standing Instructions are the user's and still apply";

export function readUnplaced(document: Document): Unplaced[] {
  const placed = new Set([...fieldBlocks(document).values(), ...architectureBlocks(document)]);
  const checklist = new Set([...CHECKLIST, EARLIER_CHECKLIST].map((line) => labelKey(itemText(line))));
  const isPlaced = (key: SectionKey | undefined, block: Block) =>
    placed.has(block) ||
    (block.kind !== "text" && LISTS.includes(key)) ||
    (key === "log" && readGeneration(block.raw)) ||
    (key === "checklist" && checklist.has(labelKey(itemText(block.raw))));

  return document.sections.flatMap(({ key, heading, blocks }) =>
    blocks
      .filter((block) => block.kind !== "subheading" && block.raw.trim() && !isPlaced(key, block))
      .map(({ raw }) => visibleText(raw))
      .filter((text) => !isPlaceholder(text) && !/^[-*_ ]+$/.test(text))
      .map((text) => ({ heading: redact(visibleText(heading).replace(/^#+ *| [-=]+$/g, "")), text: redact(text) })),
  );
}

function visibleText(raw: string): string {
  return fromInline(itemText(raw.replace(/<!--(?:(?!<!--).)*?-->/gs, "")));
}
