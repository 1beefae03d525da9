import { type Digest, shortId } from "#core/digest/digest.ts";
import { describeFailure } from "#core/digest/parts.ts";
import { readKnowledge } from "#core/document/file.ts";
import { listNotes, notePaths } from "#core/document/notes.ts";
import { ENTRY_KIND_KEYS, ENTRY_KINDS } from "#core/document/sections.ts";
import { allEntries, type DocumentView } from "#core/document/view.ts";
import type { LedgerEvent } from "#core/ledger/event.ts";
import { ledgerOf } from "#core/ledger/history.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import { knownRoots } from "#core/project/known-roots.ts";
import type { Project } from "#core/project/project.ts";
import { excerpt, rank, type Searchable, sieveFor } from "#core/search/rank.ts";
import { termsOf } from "#core/search/terms.ts";
import { checkpointFiles, readCheckpoint } from "#core/session/checkpoints.ts";
import { firstSight, forkSources } from "#core/session/forks.ts";
import { refreshOpenCode } from "#core/session/opencode.ts";
import { digestOf } from "#core/session/read.ts";
import { filesOf } from "#core/session/shell-changes.ts";
import { otherAgentsLogs } from "#core/session/stores.ts";
import { redact } from "#core/text/redact.ts";
import { fold, lines, present, shorten } from "#core/text/text.ts";
import { checkedView } from "./staleness.ts";

export interface Hit {
  id: string;
  kind: string;
  date?: string;
  text: string;
  origin?: "repository";
}

type Memory = Hit & Searchable;

const EXCERPT = 160;
const WHOLE = 6000;

/** Searches all that the project remembers. A query that is a hit's id gives that one whole. */
export async function recall(project: Project, words: string, limit: number): Promise<Hit[]> {
  const query = words.trim().slice(0, 500);
  if (termsOf(query).length === 0)
    throw new HandoverError("The query has no word in it. Give a word, a path or an id.");
  const document = readKnowledge(project);
  const view = document && (await checkedView(project, document));
  const passes = sieveFor(query);
  const events = await ledgerOf(project).events(
    (line) => REMEMBERED.test(line) && (/^(?:gen|event)-/.test(query) || passes(line.replace(/,"prev":.*/, ""))),
  );
  const memories = [
    ...(view ? inDocument(view) : []),
    ...inLedger(events, view),
    ...inSessions(project, await sessionsToSearch(project)),
    ...inNotes(project),
  ];

  const named = memories.filter(({ id }) => id === query);
  const hits = named.length > 0 ? named : rank(memories, query);
  return hits.slice(0, limit).map(({ id, kind, date, text, origin }) => ({
    id,
    origin,
    kind,
    date,
    text: named.length > 0 ? shorten(redact(text), WHOLE) : excerpt(redact(text), query, EXCERPT),
  }));
}

const REMEMBERED = /"type":"(?:added|retired|generation|finished|done)"/;

function inDocument(view: DocumentView): Memory[] {
  const groups = [
    ...ENTRY_KIND_KEYS.map((kind) => [ENTRY_KINDS[kind].noun, view[kind]] as const),
    ["accepted suppression", view.accepted] as const,
  ];
  return groups.flatMap(([noun, entries]) =>
    entries.map(({ id, date, text, location, files = [], command, stale, origin }) => ({
      id,
      origin,
      date,
      kind: stale ? `stale ${noun}` : noun,
      text: lines(text, [...new Set(present(location, ...files))].join(", "), command),
      weight: 2,
    })),
  );
}

/** The document's log has every machine's generations. The ledger has more about this one's. */
function inLedger(events: readonly LedgerEvent[], view: DocumentView | undefined): Memory[] {
  const current = new Set(view && [...allEntries(view), ...view.accepted].map(({ id }) => id));
  const memories = new Map<string, Memory>();
  const generation = (number = 0, summary: string, date?: string, nextSteps: string[] = []) =>
    memories.set(`${number} ${fold(summary)}`, {
      id: `gen-${number}`,
      kind: "generation",
      date,
      text: lines(summary, ...nextSteps),
      weight: 0.8,
    });
  for (const { number, summary, date } of view?.log ?? []) generation(number, summary, date);

  for (const { type, id = "", seq, at, text, files = [], reason, number, nextSteps } of events) {
    const date = at.slice(0, 10);
    if (type === "generation") generation(number, text, date, nextSteps);
    else if (type === "finished")
      memories.set(`task ${text}`, { id: `event-${seq}`, kind: "finished task", date, text, weight: 0.6 });
    else if (type === "done")
      memories.set(`done ${text}`, { id: `event-${seq}`, kind: "finished work", date, text, weight: 1 });
    else if (!current.has(id)) {
      const kind = type === "retired" ? "retired" : "not in this document";
      memories.set(id, {
        id,
        kind,
        date,
        text: lines(text, files.join(", "), reason && `Retired: ${reason}`),
        weight: 1,
      });
    }
  }
  return [...memories.values()];
}

type Searched = Digest & { path: string; at?: string };

const MAX_UNSTORED = 30;

/** The checkpoints, and the latest logs of other agents, which have none where our hooks don't run. */
async function sessionsToSearch(project: Project): Promise<Searched[]> {
  await orLog("reading OpenCode's sessions", () => refreshOpenCode(project));
  const sessions = new Map<string, Searched>();
  const logs = otherAgentsLogs(knownRoots(project))
    .sort((a, b) => b.modified - a.modified)
    .slice(0, MAX_UNSTORED);
  for (const log of logs) {
    if (sessions.has(log.id)) continue;
    const digest = await orLog(`reading ${log.path}`, () => digestOf(project, log, { maxBytes: Infinity }));
    if (digest) sessions.set(log.id, { ...digest, path: log.path, at: digest.endedAt });
  }
  for (const { id, path } of checkpointFiles(project)) {
    const { at, digest } = (!sessions.has(id) && readCheckpoint(project, id)) || {};
    if (digest) sessions.set(id, { ...digest, id, path, at });
  }
  return [...sessions.values()];
}

function inSessions(project: Project, sessions: readonly Searched[]): Memory[] {
  const forks = forkSources(project, sessions);
  const isNew = firstSight();
  return [...sessions.filter((session) => !forks.has(session)), ...forks.keys()].map(({ at, ...digest }) => {
    const { id, firstRecord = id } = digest;
    const own = <T extends { at?: string }>(items: readonly T[], textOf: (item: T) => string) =>
      items.map(textOf).filter((text, index) => isNew(`${firstRecord} ${items[index]?.at}`, text));
    const said = digest.userWords.filter(({ rewound }) => !rewound);
    const tasks = digest.openTasks.map((task) => ({ ...task, at: "" }));
    const text = lines(
      ...own(said, ({ text }) => shorten(text, 2000)),
      ...own(tasks, ({ subject }) => subject),
      ...filesOf(project, { ...digest, files: own(digest.changes, ({ path }) => path) }),
      ...own(digest.failing, describeFailure),
      ...own(digest.story.slice(-10), ({ text }) => shorten(text, 2000)),
    );
    return { id: shortId(id), kind: "session", date: at?.slice(0, 10), text, weight: 0.7 };
  });
}

/** One memory for each section of a note. */
function inNotes(project: Project): Memory[] {
  return listNotes(project, notePaths(project)).flatMap(({ path, text: whole }) => {
    let line = 1;
    return whole.split(/^(?=#{1,3} )/m).map((text) => {
      const id = `${path}:${line}`;
      line += text.split("\n").length - 1;
      return { id, kind: "note", text, weight: 1.2 };
    });
  });
}
