import { join } from "node:path";
import { type Entry, readEntries } from "#core/document/entries.ts";
import { readKnowledge } from "#core/document/file.ts";
import type { EntryKind } from "#core/document/sections.ts";
import { cites, type EntryView, viewEntry } from "#core/document/view.ts";
import { statIfExists } from "#core/files/read.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { DOCUMENT_PATH, type Project, projectPath } from "#core/project/project.ts";
import { untold } from "#core/session/records.ts";
import { type Invocation, invocations } from "#core/shell/invocations.ts";
import { commandKey } from "#core/transcript/commands.ts";
import { examine, standingsOf } from "./staleness.ts";

export type Reminder = EntryView & { kind: EntryKind };

interface Indexed {
  entry: Entry;
  /** Where its files are now. */
  files: string[];
  command: Invocation[];
}

/** Most urgent first. Those beyond the limit come with the next call. */
const KINDS: readonly EntryKind[] = ["deadEnds", "suppressed", "learnings"];
const MAX_AT_ONCE = 6;

let cache: { stamp: string; index: Promise<Indexed[]> } | undefined;

/** The document is parsed once for each session and each version of it, and not for each tool call. */
export function reminderIndex({ project, session }: Caller): Promise<Indexed[]> {
  const stats = statIfExists(join(project.root, DOCUMENT_PATH));
  const stamp = [project.root, session, stats?.ino, stats?.size, stats?.mtimeMs].join();
  if (cache?.stamp !== stamp)
    cache = { stamp, index: orLog("reading the document", () => buildIndex(project)).then((index) => index ?? []) };
  return cache.index;
}

async function buildIndex(project: Project): Promise<Indexed[]> {
  const document = readKnowledge(project);
  const all = document ? readEntries(document).reverse() : [];
  const entries = KINDS.flatMap((kind) => all.filter((entry) => entry.kind === kind && !entry.meta.accepted));
  const standings = await standingsOf(project, all);
  return entries.map((entry) => ({
    entry,
    files: standings.get(entry)?.files ?? [],
    command: invocations(commandKey(entry.meta.cmd?.[0] ?? ""), project.root).filter(({ program }) => program !== ">"),
  }));
}

export async function remindersForEdit(caller: Caller, file: string): Promise<Reminder[]> {
  const path = projectPath(caller.project, file);
  return path ? due(caller, ({ entry, files }) => cites({ ...entry, files }, path)) : [];
}

export async function remindersForCommand(caller: Caller, programs: readonly Invocation[]): Promise<Reminder[]> {
  const isRun = (known: Invocation) =>
    programs.some(({ program, args }) => program === known.program && known.args.every((arg) => args.includes(arg)));
  return due(caller, ({ command }) => command.length > 0 && command.every(isRun));
}

async function due(caller: Caller, matches: (indexed: Indexed) => boolean): Promise<Reminder[]> {
  const matching = (await reminderIndex(caller)).filter(matches);
  if (matching.length === 0) return [];
  const entries = untold(caller, matching, ({ entry }) => `entry ${entry.id}`, MAX_AT_ONCE).map(({ entry }) => entry);
  const standings = await examine(caller.project, entries);
  return entries.map((entry, index) => ({ kind: entry.kind, ...viewEntry(entry, standings[index] ?? {}) }));
}
