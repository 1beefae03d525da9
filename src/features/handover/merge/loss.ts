import { appendItems, editableCopy } from "#core/document/edit.ts";
import { type Entry, readEntries } from "#core/document/entries.ts";
import { highestNumber, readGeneration, readGenerations } from "#core/document/generations.ts";
import { labelKey } from "#core/document/sections.ts";
import { allItems, type Block, type Document, renderDocument } from "#core/document/tree.ts";
import { redact } from "#core/text/redact.ts";

export interface Loss {
  /** Neither retired, nor reworded, nor moved. */
  entries: Entry[];
  /** What makes it look like an accident. Absent where a person seems to have deleted lines on purpose. */
  sign?: string;
}

const MANY = 4;

export function findLoss(before: Document, now: Document | undefined): Loss {
  const had = readEntries(before);
  if (!now) return { entries: had, sign: had.length > 0 ? "is missing or empty" : undefined };

  const [has, log] = [readEntries(now), readGenerations(now)];
  const known = new Set([...has.map(({ id }) => id), ...log.flatMap(({ retired }) => retired)]);
  const letters = labelKey(renderDocument(now));
  const isThere = ({ id, text }: Entry) =>
    known.has(id) || [text, redact(text)].some((form) => letters.includes(labelKey(form)));
  const entries = had.filter((entry) => !isThere(entry));
  if (entries.length === 0) return { entries };

  if (highestNumber(log) < highestNumber(readGenerations(before)))
    return { entries, sign: "was cut short, or replaced by an older copy" };
  if (entries.some(({ kind }) => !now.sections.some(({ key }) => key === kind)))
    return { entries, sign: "has lost a whole section" };
  return {
    entries,
    sign: entries.length >= MANY && has.length * 2 < had.length ? "has lost most of its entries" : undefined,
  };
}

/** The document as it is now, with the lost entries and lines of the log put back. */
export function undoLoss(before: Document, now: Document | undefined, { entries }: Loss): Document {
  if (!now) return before;
  const document = editableCopy(now);
  const textOf = ({ raw }: Block) => raw.replace(/\r\n?/g, "\n").trimEnd();
  for (const { kind, block } of entries)
    appendItems(document, kind, [block.kind === "item" ? textOf(block) : `- ${textOf(block)}`]);
  const last = highestNumber(readGenerations(document));
  const lines = allItems(before, "log").filter(({ raw }) => (readGeneration(raw)?.number ?? 0) > last);
  appendItems(document, "log", lines.map(textOf));
  return document;
}
