import { existsSync } from "node:fs";
import { findProject } from "../../platform/project.ts";
import { statIfExists } from "../../platform/read.ts";
import { DAY, MB } from "../../platform/units.ts";
import type { Digest } from "../../transcript/digest.ts";
import type { Caller } from "../caller.ts";
import { readDigest } from "../digest.ts";
import { listSessions, type SessionInfo } from "../sessions.ts";
import { checkpointPath, readCheckpoint } from "./checkpoints.ts";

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
  const isHere = ({ cwd = "" }: SessionInfo) => !existsSync(cwd) || findProject(cwd).root === caller.project.root;
  const previous = (await listSessions(caller, LOOK_BACK)).find(
    (session) => !session.current && !session.live && isHere(session),
  );
  return previous && Date.now() - Date.parse(previous.endedAt ?? "") < MAX_AGE
    ? unfinished(caller, previous)
    : undefined;
}

export async function unfinished({ project }: Caller, session: SessionInfo): Promise<Unfinished | undefined> {
  if (session.handedOver) return undefined;
  const stored = readCheckpoint(checkpointPath(project, session.id));
  const isCurrent = stored && Date.parse(stored.at) >= (statIfExists(session.path)?.mtimeMs ?? 0);
  const digest = isCurrent || session.bytes > MAX_READ_BYTES ? stored?.digest : await readDigest(session);
  return session.ending.kind !== "answered" || digest?.openTasks.length ? { session, digest } : undefined;
}
