import { type GitStatus, isRepository, type Repository, readStatus } from "#core/git/status.ts";
import type { Caller } from "#core/project/caller.ts";
import { rememberRoots } from "#core/project/known-roots.ts";
import { readSessionRecord, updateSessionRecord } from "#core/session/records.ts";
import { sharedTaskList } from "#core/transcript/task-list.ts";
import { headCommit } from "./head.ts";

const statuses = new WeakMap<Repository, Promise<GitStatus>>();

/** One `git status` serves all that a session's start does. */
export function statusAtStart(repository: Repository): Promise<GitStatus> {
  const status = statuses.get(repository) ?? readStatus(repository, { ignored: true });
  statuses.set(repository, status);
  return status;
}

/** Notes where and at which commit a session starts. A resumed session keeps its first start. */
export async function startSession({ project, session }: Caller, source?: string): Promise<void> {
  rememberRoots(project);
  if (session && source === "compact") updateSessionRecord(project, session, { compactedAt: new Date().toISOString() });
  if (!session || readSessionRecord(project, session).startedAt) return;
  const head = isRepository(project) ? await headCommit(project) : undefined;
  updateSessionRecord(project, session, { startedAt: new Date().toISOString(), head, taskList: sharedTaskList() });
}

/** Notes when a session ends, which is when this process was started. Files that come later are not its work. */
export function endSession({ project, session }: Caller): undefined {
  if (session && readSessionRecord(project, session).startedAt)
    updateSessionRecord(project, session, { endedAt: new Date(performance.timeOrigin).toISOString() });
}
