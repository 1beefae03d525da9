import { shortHash } from "#core/platform/hash.ts";
import { contentEnd } from "../edit.ts";
import { SECTION_TITLES, type SectionKey } from "../sections.ts";
import type { Block, Document } from "../tree.ts";
import type { Piece } from "./pieces.ts";

/** A document taken apart: a person's own text, with one slot line for each run of blocks that code looks after. */
export interface Skeleton {
  text: string;
  slotOf: ReadonlyMap<Block, string>;
}

/** A block of the merged document. */
export interface Filling {
  section: SectionKey;
  slot?: string;
  raw: string;
}

/** A noncharacter, which no text is meant to hold. */
const SLOT_MARK = "\ufdd0";

export function skeletonOf(document: Document, pieces: Iterable<Piece>): Skeleton {
  const managed = new Set([...pieces].flatMap(({ blocks }) => blocks));
  const slotOf = new Map<Block, string>();

  const sections = document.sections.map(({ key, heading, blocks }) => {
    const rows: string[] = [];
    let [slot, isOpen, hasSlot] = [`${SLOT_MARK}${key} \n`, false, false];
    const openSlot = () => {
      if (!isOpen) rows.push(slot);
      [isOpen, hasSlot] = [true, true];
    };
    const end = contentEnd(blocks);
    for (const [index, block] of blocks.slice(0, end).entries()) {
      if (managed.has(block)) {
        openSlot();
        slotOf.set(block, slot);
      } else if (block.raw.trim()) {
        // A slot is named for the text above it, which is how both sides know it.
        [slot, isOpen] = [`${SLOT_MARK}${key} ${shortHash(block.raw)}\n`, false];
        rows.push(block.raw);
      } else if (!(isOpen && managed.has(blocks[index + 1] as Block))) {
        rows.push(block.raw);
      }
    }
    if (key && key !== "checklist" && !hasSlot) {
      rows.push("\n");
      openSlot();
    }
    return [heading, ...rows, ...blocks.slice(end).map(({ raw }) => raw)].join("");
  });
  return { text: sections.join(""), slotOf };
}

/** Puts blocks into the slots of a merged skeleton. One whose slot is gone takes the last of its section. */
export function fill(skeleton: string, fillings: readonly Filling[]): string {
  const pattern = new RegExp(`^${SLOT_MARK}.*\n`, "gm");
  const slots: string[] = skeleton.match(pattern) ?? [];
  const contents = new Map<string | undefined, string>();
  for (const { section, slot = "", raw } of fillings) {
    const place = slots.includes(slot) ? slot : slots.findLast((other) => other.startsWith(`${SLOT_MARK}${section} `));
    contents.set(place, (contents.get(place) ?? "") + (place ? raw : `\n## ${SECTION_TITLES[section]}\n${raw}`));
  }
  const hasConflict = /^<{7}/m.test(skeleton);
  const filled = skeleton.replace(pattern, (slot) => {
    const content = contents.get(slot) ?? "";
    // In a conflict a slot can stand on both sides, and whichever the person keeps must have the entries.
    if (!hasConflict) contents.delete(slot);
    return content;
  });
  return filled + (contents.get(undefined) ?? "");
}
