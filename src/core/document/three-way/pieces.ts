import { sameTextKey } from "#core/text/text.ts";
import { snapshotBlocks } from "../architecture.ts";
import { type Entry, readEntries } from "../entries.ts";
import { fieldBlocks, sectionOfField } from "../fields.ts";
import { readGeneration } from "../generations.ts";
import type { SectionKey } from "../sections.ts";
import { readTask } from "../tasks.ts";
import { allItems, type Block, type Document, itemText, ownItems } from "../tree.ts";

/** Something that code looks after and that merges as a unit: an entry, a field, a task, a log line, the next steps. */
export interface Piece {
  section: SectionKey;
  blocks: Block[];
  raw: string;
  entry?: Entry;
}

/** By a name that is the same on every branch. */
export function piecesOf(document: Document): Map<string, Piece> {
  const pieces = new Map<string, Piece>();
  const add = (section: SectionKey, name: string, blocks: Block[], entry?: Entry) => {
    const all = [...(pieces.get(`${section} ${name}`)?.blocks ?? []), ...blocks];
    if (all.length > 0)
      pieces.set(`${section} ${name}`, { section, blocks: all, raw: all.map(({ raw }) => raw).join(""), entry });
  };

  for (const [name, block] of fieldBlocks(document)) add(sectionOfField(name), name, [block]);
  add("architecture", "", snapshotBlocks(document));
  add("nextSteps", "", ownItems(document, "nextSteps"));
  for (const block of ownItems(document, "tasks"))
    add("tasks", sameTextKey(readTask(itemText(block.raw)).subject), [block]);
  for (const entry of readEntries(document)) add(entry.kind, entry.id, [entry.block], entry);
  for (const block of allItems(document, "log")) {
    const generation = readGeneration(block.raw);
    if (generation)
      add("log", `${generation.number} ${generation.at ?? sameTextKey(generation.summary)} ${generation.session}`, [
        block,
      ]);
  }
  return pieces;
}
