import { shortId } from "#core/digest/digest.ts";
import { fold, present } from "#core/text/text.ts";
import { readDate } from "./dates.ts";
import { appendItems } from "./edit.ts";
import { fromInline, toInline } from "./inline.ts";
import { renderMeta, splitMeta } from "./meta.ts";
import { allItems, type Document, itemText } from "./tree.ts";

/** One line of the Generation Log. */
export interface Generation {
  number: number;
  summary: string;
  takeover: boolean;
  date?: string;
  /** The moment, the session and HEAD at the save. Lines written by hand have none of them. */
  at?: string;
  session?: string;
  head?: string;
  /** Ids of the entries that this generation retired. */
  retired: string[];
  /** The id of the work that it saved. Earlier releases name none. */
  work?: string;
  /** `done` wrote it, so the commit that follows is no WIP commit. */
  ends?: boolean;
}

export const DONE_PREFIX = "Done: ";

/** Whatever stands before the number is the date, however it is spelled. */
const LINE =
  /^(.{0,50}?)[*_]{0,2}(?<![a-z])Gen(?:eration)?\.? ?(\d{1,9})[*_]{0,2}( ?\(takeover\))?[*_]{0,2} ?[:—–-]?[*_]{0,2}\s*/i;

export function readGeneration(raw: string): Generation | undefined {
  const { text, meta } = splitMeta(itemText(raw));
  const match = LINE.exec(text);
  if (!match || (match[1] && !meta.at && !/\d/.test(match[1]))) return undefined;
  const [summary, work] = [
    fromInline(text.slice(match[0].length)),
    meta.work?.find((id) => /^\w[\w.-]{0,79}$/.test(id)),
  ];
  return {
    number: Number(match[2]),
    summary,
    takeover: Boolean(match[3]),
    date: readDate((match[1] ?? "").replace(/^\W+|\W+$/g, "")),
    at: meta.at?.[0],
    session: meta.session?.[0],
    // It is passed to git, and a cloned document is not trusted.
    head: meta.head?.find((head) => /^[0-9a-f]{7,64}$/.test(head)),
    retired: meta.retired ?? [],
    work,
    // Earlier releases recorded an ending only in these words.
    ends: (work ? meta.ends !== undefined : summary.startsWith(DONE_PREFIX)) || undefined,
  };
}

/** Oldest first, as they stand in the file, since machines' clocks disagree. Lines written by hand go by their numbers. */
export function readGenerations(document: Document): Generation[] {
  return allItems(document, "log")
    .flatMap(({ raw }) => readGeneration(raw) ?? [])
    .sort((a, b) => Number(Boolean(a.at)) - Number(Boolean(b.at)) || (a.at ? 0 : a.number - b.number));
}

/** Tells a line from all others, since two branches number their generations alike. */
export function idOf({ at, number, summary }: Generation): string {
  return at ?? `${number} ${summary}`;
}

export function highestNumber(log: readonly Generation[]): number {
  return log.reduce((highest, { number }) => Math.max(highest, number), 0);
}

export function appendGeneration(document: Document, generation: Generation, wrote: string): void {
  const { number, summary, takeover, date, at, session, head, retired, work, ends } = generation;
  const names = { work: present(work), ends: present(ends && "done") };
  const meta = renderMeta({
    at: present(at),
    session: present(session),
    head: present(head),
    retired,
    ...names,
    wrote: [wrote],
  });
  const label = `Gen ${number}${takeover ? " (takeover)" : ""}`;
  appendItems(document, "log", [`- [${date}] ${label}: ${toInline(fold(summary))} ${meta}`]);
}

export function recoverySummary(session: string, summary: string): string {
  return `recovered from session ${shortId(session)} — ${summary.replace(/^recovered from session \S+ — /i, "")}`;
}

/** Whether this generation handed over or recovered the session. */
export function covers(generation: Generation, session: string): boolean {
  if (generation.session) return generation.session === session;
  return generation.summary.startsWith(`recovered from session ${shortId(session)}`);
}

export function savedAt(generation: Generation | undefined): string | undefined {
  return generation?.at ?? (generation?.date && `${generation.date}T23:59:59`);
}
