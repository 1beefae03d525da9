import { present } from "#core/text/text.ts";
import { divideByLayout, divideField, liftOut, withBullet } from "./authorship.ts";
import { replaceItems } from "./edit.ts";
import { isPlaceholder } from "./entries.ts";
import { fromInline, leadingCode, toCode, toInline } from "./inline.ts";
import { labelKey, type SectionKey } from "./sections.ts";
import { type Block, type Document, itemText, LIST_MARKER, ownItems, splitLines } from "./tree.ts";

interface Field {
  section: SectionKey;
  label: string;
  code?: boolean;
}

/** The `- **Label**: value` lines. Any other label is a person's own and is left alone. */
const FIELDS = {
  branch: { section: "state", label: "Branch" },
  plan: { section: "state", label: "Active plan" },
  workingOn: { section: "state", label: "Working on" },
  dirtyFiles: { section: "state", label: "Dirty files" },
  failingTests: { section: "state", label: "Failing tests" },
  environment: { section: "state", label: "Environment notes" },
  verify: { section: "state", label: "Verification command", code: true },
  review: { section: "state", label: "Open review" },
  recovered: { section: "state", label: "Recovered session" },
  recoveredFiles: { section: "state", label: "Files it changed" },
  recoveredWords: { section: "state", label: "What the user asked" },
  goal: { section: "alignment", label: "Goal" },
  scope: { section: "alignment", label: "Scope boundary" },
  planFile: { section: "alignment", label: "Plan file" },
} as const satisfies Record<string, Field>;

export type FieldName = keyof typeof FIELDS;

const LABEL = /^[*_]{0,2}([^:*_]{1,40})[*_]{0,2} ?:(?:[*_]{2}(?=\s|$))?\s*/;

function findField(document: Document, name: FieldName): Block | undefined {
  const { section, label } = FIELDS[name];
  const key = labelKey(label);
  return ownItems(document, section).find(({ raw }) => labelKey(LABEL.exec(itemText(raw))?.[1] ?? "") === key);
}

/** The fields that the document has, by name. */
export function fieldBlocks(document: Document): Map<FieldName, Block> {
  const names = Object.keys(FIELDS) as FieldName[];
  return new Map(names.flatMap((name) => present(findField(document, name)).map((block) => [name, block] as const)));
}

/** The line that `writeField` gives a field of prose. */
export function fieldLine(name: FieldName, value: string): string {
  return `- **${FIELDS[name].label}**: ${toInline(value)}`;
}

export function sectionOfField(name: FieldName): SectionKey {
  return FIELDS[name].section;
}

/** The field's own value and its nested items, still as Markdown. */
export function readMarkdownValues(document: Document, name: FieldName): string[] {
  const groups: string[] = [];
  for (const line of splitLines(findField(document, name)?.raw ?? "")) {
    groups.push(LIST_MARKER.test(line) ? line : (groups.pop() ?? "") + line);
  }
  return groups
    .map((group, index) => (index === 0 ? itemText(group).replace(LABEL, "") : itemText(group)))
    .filter((value) => !isPlaceholder(value));
}

export function readList(document: Document, name: FieldName): string[] {
  return readMarkdownValues(document, name).map(fromInline);
}

export function readField(document: Document, name: FieldName): string | undefined {
  const value = readMarkdownValues(document, name).join("; ");
  const field: Field = FIELDS[name];
  const span = field.code ? leadingCode(value) : undefined;
  return (span?.rest === "" ? span.code : fromInline(value)) || undefined;
}

/** `undefined` keeps the value, and empty text removes the line. */
export function writeField(document: Document, name: FieldName, value: string | undefined): void {
  if (value === undefined) return;
  const field: Field = FIELDS[name];
  const asCode = field.code && !/[\r\n]/.test(value) && leadingCode(toCode(value))?.rest === "";
  writeLine(document, name, value.trim() && ` ${asCode ? toCode(value.trim()) : toInline(value)}`);
}

/** Writes items that are already Markdown as a nested list. An empty list removes the line. */
export function writeList(document: Document, name: FieldName, items: readonly string[]): void {
  writeLine(document, name, items.map((item) => `\n  - ${item}`).join(""));
}

function writeLine(document: Document, name: FieldName, markdown: string): void {
  const { section, label } = FIELDS[name];
  const old = findField(document, name);
  const typed = old ? typedBelow(document, old).map((text) => withBullet("- ", text)) : [];
  replaceItems(document, section, old ? [old] : [], present(markdown && `- **${label}**:${markdown}`, ...typed));
}

/** What a person added below a field's value, which is on the label's line or else a nested list. */
function typedBelow(document: Document, { raw }: Block): string[] {
  const { ours, theirs } = divideField(document, raw);
  if (itemText(ours).replace(LABEL, "")) return liftOut(theirs);
  return liftOut(theirs).flatMap((value) => liftOut(divideByLayout(withBullet("    - ", value)).theirs));
}
