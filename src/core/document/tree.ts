import { type SectionKey, sectionForTitle } from "./sections.ts";

/** A list item with its continuation lines, a paragraph, a deeper heading, or any other text. `raw` has its line ends. */
export interface Block {
  kind: "item" | "paragraph" | "subheading" | "text";
  raw: string;
}

export interface Section {
  /** Absent for the title and for a person's own sections. */
  key?: SectionKey;
  heading: string;
  blocks: Block[];
}

/** The file, cut into pieces that join to the same text. An edit touches only the blocks it is about. */
export interface Document {
  sections: Section[];
  eol: string;
  /** Of the headings that start its sections. */
  level: number;
  /** The keys of the steps and tasks that the last save of its work wrote, where those are on record. */
  written?: readonly string[];
}

export function renderSection(section: Section): string {
  return section.heading + section.blocks.map((block) => block.raw).join("");
}

export function renderDocument(document: Document): string {
  return document.sections.map(renderSection).join("");
}

/** Lines with their line ends. */
export function splitLines(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? [];
}

export const LIST_MARKER = /^([ \t]*)([-*+•]|\d{1,9}[.)])(?:[ \t\u00a0]+|(?=[\r\n]|$))/;

/** An item's text without its bullet, with wrapped lines joined. */
export function itemText(raw: string): string {
  return splitLines(raw.replace(LIST_MARKER, ""))
    .map((line) => (raw.startsWith(">") ? line.replace(/^>+/, "") : line).trim())
    .filter(Boolean)
    .join(" ");
}

/** Every item and paragraph of a section, also where a person wrote its heading twice or added deeper headings. */
export function allItems(document: Document, key: SectionKey): Block[] {
  return document.sections
    .filter((section) => section.key === key)
    .flatMap((section) => section.blocks.filter(({ kind }) => kind === "item" || kind === "paragraph"));
}

/** Of the sections with this key, the one that a handover writes to. */
export function mainSection({ sections }: Document, key: SectionKey): Section | undefined {
  const all = sections.filter((section) => section.key === key);
  return (all.length > 1 && all.find(({ heading }) => sectionForTitle(heading))) || all[0];
}

/** The items that a handover may replace. What stands under a deeper heading is a person's own. */
export function ownItems(document: Document, key: SectionKey): Block[] {
  const section = mainSection(document, key);
  return section ? ownBlocks(section).filter((block) => block.kind === "item") : [];
}

export function ownBlocks({ blocks }: Section): Block[] {
  const end = blocks.findIndex((block) => block.kind === "subheading");
  return end === -1 ? blocks : blocks.slice(0, end);
}
