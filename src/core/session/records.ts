import { join } from "node:path";
import type { FileChange } from "#core/digest/changed-files.ts";
import { shortHash } from "#core/platform/hash.ts";
import { isSameProcess, type ProcessId } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { projectState, stateFiles } from "#core/state/store.ts";

/** What Handover knows about a session that its transcript does not tell. */
export interface SessionRecord {
  startedAt?: string;
  /** When its client last closed it. */
  endedAt?: string;
  /** The process that last ran it. */
  client?: ProcessId;
  /** When it was resumed, and told what the document then held. */
  resumedAt?: string;
  /** The id of its current work, and the branch that it was on when that was set. */
  work?: string;
  branch?: string;
  /** How far it had come when it was last judged: the size of its transcript, and its last request or edit. */
  judged?: { bytes: number; at: string };
  /** When it started, the work of its place was in another session's hands. */
  isApart?: boolean;
  /** HEAD when it started. */
  head?: string;
  /** When it was last handed over or recovered, on any branch. */
  handedOverAt?: string;
  compactedAt?: string;
  /** The compaction under way is a handover. */
  isReplaced?: boolean;
  /** The task list that it shares with other sessions. */
  taskList?: string;
  /** Files that its shell commands changed, as the working tree showed. */
  changed?: FileChange[];
  /** Marks for what has been said once, and must not be said again. */
  told?: string[];
  /** Marks for the suppressions that its edits were seen to add. */
  noted?: string[];
  /** How often each command has failed in a row, by a hash of the command. */
  failures?: Record<string, number>;
}

export function readSessionRecord(project: Project, session: string): SessionRecord {
  return projectState<SessionRecord>(project, "sessions", session).read() ?? {};
}

export function updateSessionRecord(project: Project, session: string, changes: SessionRecord): void {
  const file = projectState<SessionRecord>(project, "sessions", session);
  const old = file.read();
  const now = { ...old, ...changes };
  if (JSON.stringify(now) !== JSON.stringify(old)) file.write(now, { durable: "handedOverAt" in changes });
}

const MAX_TOLD = 2000;

/** The items that this agent has not been told about, which from now on count as told. */
export function untold<T>(
  { project, session, agent = "" }: Caller,
  items: readonly T[],
  keyOf: (item: T) => string,
  max = items.length,
): T[] {
  if (items.length === 0 || !session) return items.slice(0, max);
  const { told = [] } = readSessionRecord(project, session);
  const markOf = (item: T) => shortHash(`${agent} ${keyOf(item)}`, 10);
  const fresh = items.filter((item) => !told.includes(markOf(item))).slice(0, max);
  if (fresh.length > 0)
    updateSessionRecord(project, session, { told: [...told, ...fresh.map(markOf)].slice(-MAX_TOLD) });
  return fresh;
}

export function isFirstTime(caller: Caller, key: string): boolean {
  return untold(caller, [key], String).length > 0;
}

const LATEST = 40;

/** The latest sessions that a client ran: one more with each `/clear`. */
export function sessionsOf(project: Project, client: ProcessId): string[] {
  return stateFiles(join(project.stateDir, "sessions"))
    .slice(0, LATEST)
    .flatMap(({ id }) => (isSameProcess(readSessionRecord(project, id).client, client) ? id : []));
}
