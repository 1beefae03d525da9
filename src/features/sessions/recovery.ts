import type { Digest } from "#core/digest/digest.ts";
import { substanceOf } from "#core/digest/substance.ts";
import type { GitStatus } from "#core/git/status.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { recentSessions, type SessionFile, type SessionInfo } from "#core/session/list.ts";
import { roughDigest } from "#core/session/read.ts";
import { withWorkingTree } from "#core/session/shell-changes.ts";
import { ranIn } from "#core/session/unfinished.ts";
import { compareTimes, DAY, KB } from "#core/text/units.ts";
import { glimpseAt } from "#core/transcript/peek.ts";

/** The work that no handover covers. */
export interface Recovery {
  /** Newest first. */
  sessions: Digest[];
  /** The latest such work, where it is too old to be told in full, or a handover has come after it. */
  older?: SessionInfo;
}

const FRESH_FOR = 7 * DAY;
const FORGOTTEN_AFTER = 30 * DAY;
const LOOK_BACK = 25;
const MAX_SESSIONS = 3;
/** A session's start waits for this, so the rest of a transcript comes from its checkpoint. */
const READ_BYTES = 256 * KB;

/**
 * Goes back through the ended sessions of this working tree, as far as the last one that was handed over.
 * `savedAt` is the time of the document's state.
 */
export async function gatherRecovery(
  caller: Caller,
  savedAt = "",
  status?: () => Promise<GitStatus | undefined>,
): Promise<Recovery> {
  const { project } = caller;
  const [changed, found]: [Digest[], Digest[]] = [[], []];
  let older: SessionInfo | undefined;
  const digests = new Map<string, Digest>();
  let looked = 0;
  // A session is read once, for its place in the list and for what it did.
  const look = async (file: SessionFile, isRunning: boolean) => {
    const isDue = !isRunning && Date.now() - file.modified < FORGOTTEN_AFTER && ++looked <= LOOK_BACK;
    const digest = isDue
      ? await orLog(`reading ${file.path}`, () => roughDigest(project, file, READ_BYTES))
      : undefined;
    if (digest) digests.set(file.id, digest);
    return digest && glimpseAt(digest);
  };
  for await (const session of recentSessions(caller, look)) {
    const age = Date.now() - Date.parse(session.endedAt ?? "");
    const read = digests.get(session.id);
    if (!read || age > FORGOTTEN_AFTER || !ranIn(project, session)) continue;
    if (session.handedOver) break;
    const isOld = age > FRESH_FOR || (session.endedAt ?? "") < savedAt;
    if (isOld && changed.length > 0) break;

    const digest = withWorkingTree(project, read, read.calls > 0 && !isOld ? await status?.() : undefined);
    const substance = substanceOf(digest);
    const isCopied = (other: Digest) =>
      other.firstRecord === digest.firstRecord && digest.changes.every(({ path }) => other.files.includes(path));
    if (!substance || (digest.firstRecord && [...changed, ...found].some(isCopied))) continue;
    if (isOld) {
      older = session;
      break;
    }
    if (substance === "changed") changed.push(digest);
    else if (found.length < MAX_SESSIONS - 1) found.push(digest);
    if (changed.length === MAX_SESSIONS) break;
  }
  const sessions = [...changed.slice(0, MAX_SESSIONS - Math.min(1, found.length)), ...found].slice(0, MAX_SESSIONS);
  return { sessions: sessions.sort((a, b) => compareTimes(b.endedAt, a.endedAt)), older };
}
