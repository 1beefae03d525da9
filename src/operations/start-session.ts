import { headCommit } from "../git/head.ts";
import { isRepository } from "../git/status.ts";
import { sharedTaskList } from "../transcript/task-list.ts";
import type { Caller } from "./caller.ts";
import { rememberRoots } from "./known-roots.ts";
import { readSessionRecord, updateSessionRecord } from "./session-records.ts";

/** Notes where and at which commit a session starts. A resumed session keeps its first start. */
export async function startSession({ project, session }: Caller, source?: string): Promise<void> {
  rememberRoots(project);
  if (session && source === "compact") updateSessionRecord(project, session, { compactedAt: new Date().toISOString() });
  if (!session || readSessionRecord(project, session).startedAt) return;
  const head = isRepository(project) ? await headCommit(project) : undefined;
  updateSessionRecord(project, session, { startedAt: new Date().toISOString(), head, taskList: sharedTaskList() });
}
