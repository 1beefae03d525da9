// Tells the untracked files that sessions made from those that only lie in the working tree.

import { lstatSync, type Stats } from "node:fs";
import { basename, join } from "node:path";
import { readRange } from "#core/files/read.ts";
import { type Repository, statusAtStart } from "#core/git/status.ts";
import { unlessMissing } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { projectState } from "#core/state/store.ts";
import { KB, MINUTE } from "#core/text/units.ts";
import { transcriptFile } from "#core/transcript/locate.ts";
import { peek } from "#core/transcript/peek.ts";
import { liveSessions } from "./clients.ts";
import { readSessionRecord } from "./records.ts";

interface Run {
  session: string;
  transcript?: string;
  from: number;
}

/** A working tree as the latest session found it. A file that is not in it has appeared since. */
export interface Listing {
  at: number;
  /** When the first listing was made. Of earlier sessions, only their transcripts tell. */
  firstAt: number;
  head?: string;
  /** Untracked files that no session made or changed, each with its stamp. */
  before: [path: string, stamp: string][];
  /** Untracked files that a session made or changed, or that were asked for. */
  work: string[];
  /** Files and folders that git ignored. */
  ignored: string[];
  /** The sessions that may have run since. */
  runs: Run[];
}

const MAX_RUNS = 50;
const LONGEST_CALL = 10 * MINUTE;
/** A session's start waits for the stamps. Files beyond this many are known by name, and changed if they are newer. */
const MAX_STAMPS = 2000;

export function readListing(project: Project): Listing | undefined {
  return projectState<Listing>(project, "untracked").read();
}

function writeListing(project: Project, listing: Listing): void {
  projectState(project, "untracked").write(listing);
}

function statsOf({ root }: Project, path: string): Stats | undefined {
  return unlessMissing(() => lstatSync(join(root, path), { throwIfNoEntry: false }));
}

/** Without the change time, which moves when a file is only opened on macOS, or linked by a backup. */
export function stampOf(project: Project, path: string): string {
  const stats = statsOf(project, path);
  return `${stats?.size} ${stats?.mtimeMs}`;
}

/** Tells whether a file lay there when the listing was made, and is as it was. */
export function lyingSince(project: Project, { at, before, work, ignored }: Listing): (path: string) => boolean {
  const [stamps, made, hidden] = [new Map(before), new Set(work), new Set(ignored)];
  return (path) => {
    if (made.has(path)) return false;
    const stamp = stamps.get(path);
    if (stamp) return stamp === stampOf(project, path);
    const wasThere = stamp === "" || hidden.has(path) || foldersOf(path).some((folder) => hidden.has(folder));
    return wasThere && (statsOf(project, path)?.mtimeMs ?? 0) <= at;
  };
}

function foldersOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1));
}

/** Settles what files are, whatever their times say. */
export function relist(project: Project, { work = [], before = [] }: { work?: string[]; before?: string[] }): void {
  if (work.length + before.length === 0) return;
  const at = Date.now();
  const listing = readListing(project) ?? { at, firstAt: at, before: [], work: [], ignored: [], runs: [] };
  const settled = new Set([...work, ...before]);
  writeListing(project, {
    ...listing,
    work: [...listing.work.filter((path) => !settled.has(path)), ...work],
    before: [
      ...listing.before.filter(([path]) => !settled.has(path)),
      ...before.map((path): [string, string] => [path, stampOf(project, path)]),
    ],
  });
}

/** Lists what lies untracked as a session starts or resumes. What earlier sessions left uncommitted stays work. */
export async function listUntracked(
  { session, transcript }: Caller,
  repository: Repository,
  source: string | undefined,
): Promise<void> {
  if (!session || source === "compact") return;
  const [at, last] = [Date.now(), readListing(repository)];
  const run = { session, transcript, from: at };
  // Across /clear the client never stopped, so nothing can have come between two sessions.
  if (last && source === "clear")
    return writeListing(repository, { ...last, runs: [...last.runs, run].slice(-MAX_RUNS) });

  const live = last ? liveSessions() : new Set<string>();
  live.delete(session);
  const { dirty, head, ignored = [] } = await statusAtStart(repository);
  const paths = dirty.filter(({ unstaged }) => unstaged === "?").map(({ path }) => path);
  const work = new Set(last && paths.length > 0 ? await workAmong(repository, paths, last, session, live) : []);
  writeListing(repository, {
    at,
    firstAt: last?.firstAt ?? at,
    head,
    before: paths
      .filter((path) => !work.has(path))
      .map((path, index) => [path, index < MAX_STAMPS ? stampOf(repository, path) : ""]),
    work: [...work],
    ignored,
    runs: [...(last?.runs.filter((other) => live.has(other.session)) ?? []), run],
  });
}

async function workAmong(
  project: Project,
  paths: readonly string[],
  last: Listing,
  starting: string,
  live: ReadonlySet<string>,
): Promise<string[]> {
  const [made, isLying] = [new Set(last.work), lyingSince(project, last)];
  const changed = paths.filter((path) => !made.has(path) && !isLying(path));
  const spans = await Promise.all(
    (changed.length > 0 ? last.runs : []).map(async (run) => ({
      from: run.from,
      lastCall: unansweredCall(run),
      to: live.has(run.session) ? Number.POSITIVE_INFINITY : await endOf(project, run, run.session === starting),
    })),
  );
  const isDuring = (time = 0) => spans.some(({ from, to }) => from <= time && time <= to);
  const cameDuring = (path: string) => {
    const { ctimeMs = 0, birthtimeMs } = statsOf(project, path) ?? {};
    const isByLastCall = spans.some(
      ({ from, to, lastCall }) => from <= ctimeMs && ctimeMs <= to + LONGEST_CALL && lastCall.includes(basename(path)),
    );
    if (ctimeMs >= last.at) return isDuring(ctimeMs) || isDuring(birthtimeMs) || isByLastCall;
    // An old file that was not listed came with its folder.
    return foldersOf(path).some((folder) => isDuring(statsOf(project, folder)?.ctimeMs));
  };
  return [...paths.filter((path) => made.has(path)), ...changed.filter(cameDuring)];
}

/** The record of the call that a session was killed in. What it wrote is newer than the transcript. */
function unansweredCall({ transcript }: Run): string {
  const file = transcript ? transcriptFile(transcript) : undefined;
  const tail = file ? readRange(file.path, Math.max(0, file.bytes - 64 * KB), 64 * KB).toString() : "";
  const last = tail.split("\n").findLast((line) => /"type":"tool_(?:use|result)"/.test(line));
  return last?.includes('"type":"tool_use"') ? last : "";
}

/** A killed session says no goodbye, and ran until it last wrote. Resuming writes too, so then its records tell. */
async function endOf(project: Project, { session, transcript, from }: Run, isResuming: boolean): Promise<number> {
  const endedAt = Date.parse(readSessionRecord(project, session).endedAt ?? "");
  if (endedAt >= from) return endedAt;
  const file = transcript ? transcriptFile(transcript) : undefined;
  if (!file) return from;
  return isResuming ? Date.parse((await peek(file.path, file.bytes)).endedAt ?? "") : file.modified;
}
