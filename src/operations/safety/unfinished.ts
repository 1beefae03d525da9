import { existsSync } from "node:fs";
import type { Project } from "../../platform/project.ts";
import { findProject } from "../../platform/project.ts";
import { DAY, MB } from "../../platform/units.ts";
import type { Digest } from "../../transcript/digest.ts";
import type { Caller } from "../caller.ts";
import { quickDigest } from "../digest.ts";
import { listSessions, type SessionInfo } from "../sessions.ts";

export interface Unfinished {
  session: SessionInfo;
  digest?: Digest;
}

const LOOK_BACK = 6;
const MAX_AGE = 30 * DAY;
/** A session's start waits for this, so a larger transcript is judged by its checkpoint and its end. */
const MAX_READ_BYTES = 20 * MB;

/** The last session of this working tree that has ended, if it stopped short and nobody handed it over. */
export async function previousUnfinished(caller: Caller): Promise<Unfinished | undefined> {
  const previous = (await listSessions(caller, LOOK_BACK)).find(
    (session) => !session.current && !session.live && ranIn(caller.project, session),
  );
  return previous && Date.now() - Date.parse(previous.endedAt ?? "") < MAX_AGE
    ? unfinished(caller, previous)
    : undefined;
}

/** A session whose worktree is gone belongs to all that remain. */
export function ranIn({ root, git }: Project, { cwd = "" }: SessionInfo): boolean {
  return !git || !existsSync(cwd) || findProject(cwd).root === root;
}

export async function unfinished({ project }: Caller, session: SessionInfo): Promise<Unfinished | undefined> {
  if (session.handedOver) return undefined;
  const digest = await quickDigest(project, session, MAX_READ_BYTES);
  return session.ending.kind !== "answered" || digest?.openTasks.length ? { session, digest } : undefined;
}
