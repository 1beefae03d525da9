// Git keeps a document for each branch, and the user's rules hold on all of them. So the clone notes what was saved anywhere.

import { type Project, statInProject } from "#core/project/project.ts";
import { projectState } from "#core/state/store.ts";
import { readCitation } from "./citation.ts";
import { appendItems, editableCopy, newDocument, removeBlocks } from "./edit.ts";
import { type Entry, readEntries } from "./entries.ts";
import { type Generation, idOf, readGenerations } from "./generations.ts";
import { splitMeta, withMeta } from "./meta.ts";
import type { EntryKind } from "./sections.ts";
import type { Document } from "./tree.ts";
import type { DocumentView } from "./view.ts";

/** An entry by its id. Without its `item`, it was retired. */
interface Known {
  kind: EntryKind;
  item?: string;
  /** Lines of the log that were written with it. A document that has one of them, and lacks the entry, lost it on purpose. */
  saves: string[];
}

const fileOf = (project: Project) => projectState<{ entries: Record<string, Known> }>(project, "knowledge");
const SHARED_KINDS: readonly EntryKind[] = ["instructions", "learnings", "deadEnds"];

export interface WithKnowledge {
  document?: Document;
  /** The ids of the entries that came from other branches, and of those that were retired there. */
  brought: string[];
  retired: string[];
}

/** The document with what was saved or retired on other branches. An entry comes only where the files that it cites are. */
export function withCloneKnowledge(project: Project, original: Document | undefined): WithKnowledge {
  const all = Object.entries(fileOf(project).read()?.entries ?? {});
  const entries = original && all.length > 0 ? readEntries(original) : [];
  const has = new Set(entries.map(({ id }) => id));
  const retired = all.flatMap(([id, { item }]) => (!item && has.has(id) ? id : []));
  const isHere = (item: string) =>
    (splitMeta(item).meta.cite ?? []).every((cited) => statInProject(project, readCitation(cited).file));
  const lacking = all.filter(([id, { item }]) => item && !has.has(id));
  const isSeen = seenIn(original && lacking.length > 0 ? readGenerations(original) : []);
  const missing = lacking.filter(([id, known]) => !isSeen(id, known) && isHere(known.item ?? ""));
  if (missing.length + retired.length === 0) return { document: original, brought: [], retired };

  const document = original ? editableCopy(original) : newDocument();
  for (const [, { kind, item = "" }] of missing) appendItems(document, kind, [item]);
  removeBlocks(
    document,
    readEntries(document).flatMap(({ id, block }) => (retired.includes(id) ? block : [])),
  );
  return { document, brought: missing.map(([id]) => id), retired };
}

function seenIn(log: readonly Generation[]): (id: string, known: Known) => boolean {
  const marks = new Set(log.flatMap((line) => [idOf(line), ...line.retired]));
  return (id, { saves }) => marks.has(id) || saves.some((save) => marks.has(save));
}

/** After a save. What the repository's rules say stays with the branches that have them. */
export function noteKnowledge(
  project: Project,
  document: Document,
  view: DocumentView,
  added: Entry[],
  retired: Entry[],
): void {
  const entries = fileOf(project).read()?.entries ?? {};
  const [before, isSeen] = [JSON.stringify(entries), seenIn(view.log)];
  const foreign = new Set(view.instructions.flatMap(({ id, origin }) => (origin ? id : [])));
  const own = new Map(readEntries(document).map((entry) => [entry.id, entry]));
  const shared = (all: Iterable<Entry>) => [...all].filter(({ kind }) => SHARED_KINDS.includes(kind));

  for (const { id, kind, block } of shared(retired)) entries[id] = { kind, item: block.raw, saves: [] };
  for (const [id, known] of Object.entries(entries)) {
    if (!known.item || own.has(id) || !isSeen(id, known)) continue;
    // What is said of code may still be true where that code is unchanged.
    if (splitMeta(known.item).meta.cite) delete entries[id];
    else entries[id] = { kind: known.kind, saves: [] };
  }
  for (const { id, kind, block, meta } of shared(own.values())) {
    const known = entries[id] ?? { kind, item: block.raw, saves: [] };
    if (foreign.has(id) || !(known.item || added.some((entry) => entry.id === id))) continue;
    const text = withMeta(block.kind === "item" ? block.raw : `- ${block.raw}`, { id: [id], ...meta });
    const saves = [...known.saves, ...(known.item && isSeen(id, known) ? [] : view.log.slice(-1).map(idOf))];
    entries[id] = { kind, item: text.replace(/\r\n?/g, "\n").trimEnd(), saves };
  }
  if (JSON.stringify(entries) !== before) fileOf(project).write({ entries });
}
