import { FORMAT_MARK, FORMAT_VERSION, parseDocument } from "./parse.ts";
import { SECTION_KEYS, SECTION_TITLES, type SectionKey } from "./sections.ts";
import {
  type Block,
  type Document,
  mainSection,
  ownBlocks,
  renderDocument,
  renderSection,
  type Section,
} from "./tree.ts";

const MARK = `<!-- handover format:${FORMAT_VERSION} — edit freely; keep the comments at the ends of lines -->`;

export const CHECKLIST = [
  "1. Read this file; the Standing Instructions still apply",
  "2. Compare `git status` and `git log` with Current State",
  "3. If asked to continue, take up the Tasks and start at the first of the Next Steps",
];

export function newDocument(): Document {
  const document = parseDocument(`# Handover\n${MARK}\n`);
  for (const key of SECTION_KEYS) sectionOf(document, key);
  appendItems(document, "checklist", CHECKLIST);
  return document;
}

/** A copy that is ready for edits: it ends in a line end and states its format. */
export function editableCopy(source: Document): Document {
  const text = renderDocument(source);
  if (!text.trim()) return newDocument();
  const document = parseDocument(/[\r\n]$/.test(text) ? text : text + source.eol);
  if (!FORMAT_MARK.test(text)) {
    const firstKnown = document.sections.findIndex((section) => section.key);
    const title = document.sections.slice(0, firstKnown === -1 ? undefined : firstKnown).at(-1);
    if (title) insertBlocks(document, title, contentEnd(title.blocks), [block(document, "text", MARK)]);
  }
  return document;
}

export function block(document: Document, kind: Block["kind"], text: string): Block {
  return { kind, raw: `${text}\n`.replaceAll("\n", document.eol) };
}

/** The section, made in its usual place if the document lacks it. */
export function sectionOf(document: Document, key: SectionKey): Section {
  const { sections, eol } = document;
  const existing = mainSection(document, key);
  if (existing) return existing;

  const later = SECTION_KEYS.slice(SECTION_KEYS.indexOf(key) + 1);
  const next = sections.findIndex((section) => section.key && later.includes(section.key));
  const at = next === -1 ? sections.length : next;
  const before = sections[at - 1];
  if (before && !renderSection(before).endsWith(eol + eol)) before.blocks.push(block(document, "text", ""));
  const section = {
    key,
    heading: `${"#".repeat(document.level)} ${SECTION_TITLES[key]}${eol}`,
    blocks: next === -1 ? [] : [block(document, "text", "")],
  };
  sections.splice(at, 0, section);
  return section;
}

export function appendItems(document: Document, key: SectionKey, items: readonly string[]): void {
  if (items.length === 0) return;
  const section = sectionOf(document, key);
  const own = ownBlocks(section);
  const lastItem = own.findLastIndex((candidate) => candidate.kind === "item");
  const blocks = items.map((item) => block(document, "item", item));
  insertBlocks(document, section, lastItem === -1 ? contentEnd(own) : lastItem + 1, blocks);
}

/** Puts `items` where `old` stood. */
export function replaceItems(
  document: Document,
  key: SectionKey,
  old: readonly Block[],
  items: readonly string[],
): void {
  const [first] = old;
  const section = first && document.sections.find(({ blocks }) => blocks.includes(first));
  if (first && section) {
    const blocks = items.map((item) => block(document, "item", item));
    insertBlocks(document, section, section.blocks.indexOf(first), blocks);
    removeBlocks(document, old);
  } else {
    appendItems(document, key, items);
  }
}

export function removeBlocks(document: Document, blocks: readonly Block[]): void {
  const gone = new Set(blocks);
  for (const section of document.sections) section.blocks = section.blocks.filter((kept) => !gone.has(kept));
}

export function insertBlocks(document: Document, section: Section, at: number, blocks: readonly Block[]): void {
  const next = section.blocks[at];
  // Prose straight after an item would be read as its next line.
  const gap = next && next.kind !== "item" && next.raw.trim() ? [block(document, "text", "")] : [];
  section.blocks = [...section.blocks.slice(0, at), ...blocks, ...gap, ...section.blocks.slice(at)];
}

/** Sets blank lines as Prettier does: one around each heading, list and paragraph, and none at the end. */
export function spaceBlocks(document: Document): void {
  const gap = () => block(document, "text", "");
  const firstKnown = document.sections.findIndex(({ key }) => key);
  for (const [index, section] of document.sections.entries()) {
    // A person's own sections, and front matter, stay as they are.
    const isTitle = index < firstKnown && section.blocks.some(({ raw }) => FORMAT_MARK.test(raw));
    if (!section.key && !(isTitle && section.heading.startsWith("#"))) continue;
    const spaced: Block[] = [];
    let previous: Block | undefined;
    let hadGap = false;
    for (const next of section.blocks) {
      if (next.raw.trim()) {
        const staysClose = !hadGap && previous && (isSameList(previous, next) || clings(previous));
        if (!staysClose && (previous || section.heading)) spaced.push(gap());
        spaced.push(next);
        previous = next;
      }
      hadGap = !next.raw.trim();
    }
    if (section !== document.sections.at(-1) && (previous || section.heading)) spaced.push(gap());
    section.blocks = spaced;
  }
}

function isSameList(one: Block, other: Block): boolean {
  return one.kind === "item" && other.kind === "item";
}

/** A comment such as `prettier-ignore` is about the line straight below it. */
function clings({ raw }: Block): boolean {
  return /^<!-- (?:prettier|markdownlint)/.test(raw);
}

/** The index after the last block that is not a blank line. */
export function contentEnd(blocks: readonly Block[]): number {
  return blocks.findLastIndex((candidate) => candidate.raw.trim()) + 1;
}
