import { HandoverError } from "#core/platform/errors.ts";
import { shortHash } from "#core/platform/hash.ts";
import { fold, present } from "#core/text/text.ts";
import type { Change } from "./change.ts";
import { appendItems, removeBlocks } from "./edit.ts";
import {
  type Entry,
  type EntryContent,
  entryKey,
  freshId,
  markVerified,
  readEntries,
  renderEntry,
  updateMeta,
} from "./entries.ts";
import { readGenerations } from "./generations.ts";
import type { Meta } from "./meta.ts";
import { ENTRY_KIND_KEYS } from "./sections.ts";
import type { Document } from "./tree.ts";

export interface NewEntry extends EntryContent {
  meta: Meta;
}

export interface Retirement {
  entry: Entry;
  reason: string;
}

/** A short mark for a session, enough to tell whether another one confirms an entry. */
function authorMark(session: string | undefined): string[] {
  return present(session && shortHash(session, 4));
}

export function entriesInChange(change: Change): NewEntry[] {
  return ENTRY_KIND_KEYS.flatMap((kind) => {
    const given: { text: string; files?: string[]; command?: string; location?: string }[] = change[kind] ?? [];
    return given.map(({ text, files = [], command, location }) => ({
      kind,
      text,
      location: fold(location ?? "") || undefined,
      meta: { cite: present(...files), cmd: present(command) },
    }));
  });
}

/** Adds the entries that the document lacks, and returns them. */
export function addEntries(document: Document, entries: readonly NewEntry[], date: string, session?: string): Entry[] {
  const existing = readEntries(document);
  const keys = new Set(existing.map(entryKey));
  // An entry that comes back gets a new id, or a merge would take it for the retired one.
  const taken = new Set([...existing.map(({ id }) => id), ...retiredIds(document)]);
  const added = new Set<string>();
  for (const kind of ENTRY_KIND_KEYS) {
    const items: string[] = [];
    for (const entry of entries) {
      if (entry.kind !== kind || keys.has(entryKey(entry))) continue;
      const id = freshId(entry, taken);
      keys.add(entryKey(entry));
      taken.add(id);
      added.add(id);
      items.push(
        renderEntry(entry, date, { id: [id], by: kind === "learnings" ? authorMark(session) : [], ...entry.meta }),
      );
    }
    appendItems(document, kind, items);
  }
  return readEntries(document).filter(({ id }) => added.has(id));
}

/** An entry that is given again with other files keeps its id and takes those. */
export function reciteEntries(document: Document, entries: readonly NewEntry[]): Entry[] {
  const cites = new Map(entries.map((entry) => [entryKey(entry), entry.meta.cite ?? []]));
  return readEntries(document).filter((entry) => {
    const cite = cites.get(entryKey(entry)) ?? [];
    if (cite.length > 0) updateMeta(entry, { cite, anchor: [] });
    return cite.length > 0;
  });
}

export function confirmEntries(document: Document, ids: readonly string[], session?: string): Entry[] {
  const entries = lookUp(document, ids, "confirm");
  for (const entry of entries) {
    const isAuthor = session !== undefined && entry.meta.by?.[0] === authorMark(session)[0];
    if (entry.kind !== "learnings" || isAuthor) continue;
    markVerified(entry);
    updateMeta(entry, {});
  }
  return entries;
}

export function retireEntries(document: Document, requests: NonNullable<Change["retire"]>): Retirement[] {
  const reasons = new Map(requests.map(({ id, reason }) => [id, reason]));
  const entries = lookUp(document, [...reasons.keys()], "retire");
  removeBlocks(
    document,
    entries.map((entry) => entry.block),
  );
  return entries.map((entry) => ({ entry, reason: reasons.get(entry.id) ?? "" }));
}

function retiredIds(document: Document): string[] {
  return readGenerations(document).flatMap((generation) => generation.retired);
}

/** An id that another session has just retired is passed over. One that never existed is an error. */
function lookUp(document: Document, ids: readonly string[], field: string): Entry[] {
  if (ids.length === 0) return [];
  const entries = readEntries(document);
  const known = new Set([...entries.map(({ id }) => id), ...retiredIds(document)]);
  const unknown = ids.filter((id) => !known.has(id));
  if (unknown.length > 0) {
    throw new HandoverError(
      `${field}: no entry has the id ${unknown.join(", ")}, so nothing was saved. \`handover show --json\` and the facts tool list the ids.`,
    );
  }
  const wanted = new Set(ids);
  return entries.filter(({ id }) => wanted.has(id));
}
