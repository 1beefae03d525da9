import type { Check, Hooks } from "#core/entries/hook.ts";
import { headCommit } from "#core/git/head.ts";
import { isRepository } from "#core/git/status.ts";
import { rememberRoots } from "#core/project/known-roots.ts";
import { clientOf } from "#core/session/clients.ts";
import { readSessionRecord, updateSessionRecord } from "#core/session/records.ts";
import { listUntracked } from "#core/session/untracked.ts";
import { sharedTaskList } from "#core/transcript/task-list.ts";

/** Notes where and at which commit a session starts. A resumed session keeps its first start. */
const noteStart: Check = async ({ caller: { project, session }, source }) => {
  rememberRoots(project);
  if (session && source === "compact") updateSessionRecord(project, session, { compactedAt: new Date().toISOString() });
  if (!session || (source === "compact" && readSessionRecord(project, session).startedAt)) return;
  const [client, now] = [clientOf({ session }), new Date().toISOString()];
  if (readSessionRecord(project, session).startedAt)
    return void updateSessionRecord(project, session, { client, resumedAt: now });
  const head = isRepository(project) ? await headCommit(project) : undefined;
  updateSessionRecord(project, session, { startedAt: now, client, head, taskList: sharedTaskList() });
};

const noteUntracked: Check = async ({ caller, settings, source }) => {
  const { project } = caller;
  if (isRepository(project) && settings.git !== "off" && settings.newFiles === "work")
    await listUntracked(caller, project, source);
};

/** A session ends when this process was started. Files that come later are not its work. */
const noteEnd: Check = ({ caller: { project, session } }) => {
  if (session && readSessionRecord(project, session).startedAt)
    updateSessionRecord(project, session, { endedAt: new Date(performance.timeOrigin).toISOString() });
};

/** OpenCode tells of no end, and has no log whose time would. */
const noteEndWithoutLog: Check = (input) => (input.host === "opencode" ? noteEnd(input) : undefined);

export const SESSION_HOOKS: Hooks = {
  SessionStart: [noteUntracked, noteStart],
  SessionEnd: [noteEnd],
  Stop: [noteEndWithoutLog],
};
