import { shortHash } from "#core/platform/hash.ts";
import { present, sameTextKey } from "#core/text/text.ts";
import { splitDate } from "./dates.ts";
import { fromInline, leadingCode, toCode, toInline } from "./inline.ts";
import { type Meta, renderMeta, splitMeta, withMeta } from "./meta.ts";
import { ENTRY_KIND_KEYS, type EntryKind } from "./sections.ts";
import { allItems, type Block, type Document, itemText, LIST_MARKER } from "./tree.ts";

export interface EntryContent {
  kind: EntryKind;
  text: string;
  /** Where a suppressed issue is, as `path:line`. */
  location?: string;
}

export interface Entry extends EntryContent {
  id: string;
  date?: string;
  verified: boolean;
  meta: Meta;
  block: Block;
}

const VERIFIED = "✅";
const UNVERIFIED = "⚠️";
const STATUS = /^(?:✅|⚠)\ufe0f?\s*/u;
export const DASH = /^\s+(?:[—–]|--?)(?:\s+|$)/;
const PLACEHOLDER = /^[_*(]{0,2}(?:none(?: yet| so far)?|n\/a|nothing(?: yet)?)?\.?[_*)]{0,2}$/i;

export function isPlaceholder(text: string): boolean {
  return PLACEHOLDER.test(text);
}

/** Equal for duplicates. */
export function entryKey({ kind, text, location }: EntryContent): string {
  return [kind, location ?? "", sameTextKey(text)].join("\n");
}

/** Made from the content, so a hand-written entry has an id too, and two branches give one entry the same. */
export function freshId(content: EntryContent, taken: ReadonlySet<string>): string {
  const key = entryKey(content);
  let id = shortHash(key, 6);
  for (let salt = taken.size; taken.has(id); salt++) id = shortHash(`${key}\n${salt}`, 6);
  return id;
}

export function readEntries(document: Document): Entry[] {
  const found = ENTRY_KIND_KEYS.flatMap((kind) => allItems(document, kind).flatMap((block) => readEntry(kind, block)));
  const taken = new Set<string>();
  return found.map((entry) => {
    const stored = entry.meta.id?.[0];
    const id = stored && !taken.has(stored) ? stored : freshId(entry, taken);
    taken.add(id);
    return { ...entry, id };
  });
}

function readEntry(kind: EntryKind, block: Block): Omit<Entry, "id">[] {
  const { text: line, meta } = splitMeta(itemText(block.raw));
  if (!meta.id && isPlaceholder(line)) return [];
  const { date, text } = splitDate(kind === "learnings" ? line.replace(STATUS, "") : line);
  const span = kind === "suppressed" ? leadingCode(text) : undefined;
  const located = span && DASH.test(span.rest) ? span : undefined;
  return [
    {
      kind,
      date,
      text: fromInline(located ? located.rest.replace(DASH, "") : text),
      location: located?.code,
      verified: line.startsWith(VERIFIED),
      meta,
      block,
    },
  ];
}

export function renderEntry(content: EntryContent, date: string, meta: Meta): string {
  const status = content.kind === "learnings" && UNVERIFIED;
  return present("-", status, `[${date}]`, renderContent(content), renderMeta(meta)).join(" ");
}

export function updateMeta(entry: Entry, changes: Meta): void {
  const { id: _stored, ...rest } = entry.meta;
  entry.meta = { id: [entry.id], ...rest, ...changes };
  entry.block.raw = withMeta(entry.block.raw, entry.meta);
}

export function markVerified(entry: Entry): void {
  const { raw } = entry.block;
  const bullet = LIST_MARKER.exec(raw)?.[0] ?? "";
  entry.block.raw = `${bullet}${VERIFIED} ${raw.slice(bullet.length).replace(STATUS, "")}`;
  entry.verified = true;
}

/** Keeps the bullet, the date and the comment. An entry that would not change is left as it was written. */
export function rewriteEntry(entry: Entry, changes: Pick<EntryContent, "text" | "location">): void {
  if (entry.text === changes.text && entry.location === changes.location) return;
  const { raw } = entry.block;
  const start = (LIST_MARKER.exec(raw)?.[0] ?? "- ") + (entry.date ? `[${entry.date}] ` : "");
  Object.assign(entry, changes);
  entry.block.raw = `${start}${renderContent(entry)} ${renderMeta(entry.meta)}${/\r?\n$|\r$/.exec(raw)?.[0] ?? ""}`;
}

/** Earlier versions left `*` and `_` bare, for a formatter to respell. An id that fits shows that nobody edited the text. */
export function escapeOlderEntries(document: Document): void {
  for (const entry of readEntries(document)) {
    const { text, block, meta } = entry;
    const bare = `] ${text} <!--`;
    if (/[*_]/.test(text) && block.raw.includes(bare) && meta.id?.[0] === freshId(entry, new Set()))
      block.raw = block.raw.replace(bare, () => `] ${toInline(text)} <!--`);
  }
}

function renderContent({ text, location }: EntryContent): string {
  return present(location && `${toCode(location)} —`, toInline(text)).join(" ");
}

/** For reading only: the mark is not stored, since it is worked out afresh each time. */
export function markEntry({ block }: Pick<Entry, "block">, remark: string): void {
  const bullet = LIST_MARKER.exec(block.raw)?.[0] ?? "";
  block.raw = `${bullet}**(${toInline(remark)})** ${block.raw.slice(bullet.length)}`;
}
