import { join } from "node:path";
import type { Project } from "../platform/project.ts";
import { pruneState, readState, stateFileName, writeState } from "../platform/store.ts";

/** What Handover knows about a session that its transcript does not tell. */
export interface SessionRecord {
  startedAt?: string;
  /** HEAD when it started. */
  head?: string;
  /** When it was last handed over or recovered, on any branch. */
  handedOverAt?: string;
}

const MAX_RECORDS = 500;

function recordPath(project: Project, session: string): string {
  return join(project.stateDir, "sessions", stateFileName(session));
}

export function readSessionRecord(project: Project, session: string): SessionRecord {
  return readState<SessionRecord>(recordPath(project, session)) ?? {};
}

export function updateSessionRecord(project: Project, session: string, changes: SessionRecord): void {
  writeState(recordPath(project, session), { ...readSessionRecord(project, session), ...changes });
  pruneState(join(project.stateDir, "sessions"), MAX_RECORDS);
}
