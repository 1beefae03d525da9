// Finds the sessions that have done something since they were last saved or judged.

import { existsSync } from "node:fs";
import type { Digest, Glimpse } from "#core/digest/digest.ts";
import { requestsIn } from "#core/digest/substance.ts";
import type { Generation } from "#core/document/generations.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { checkpointFile, readCheckpoint, writeCheckpoint } from "#core/session/checkpoints.ts";
import { recentSessions, type SessionFile, type SessionInfo } from "#core/session/list.ts";
import { type Budget, digestOf, type FoundSession } from "#core/session/read.ts";
import { readSessionRecord } from "#core/session/records.ts";
import { oneLine } from "#core/text/text.ts";
import { compareTimes, DAY, KB } from "#core/text/units.ts";
import { findTranscript, transcriptFile } from "#core/transcript/locate.ts";
import { glimpseAt } from "#core/transcript/peek.ts";
import type { Span, Work } from "./work.ts";

/** A session that a save covers has no `digest`. What it did `after` that time is new. */
export interface Unjudged {
  session: SessionInfo;
  digest?: Digest;
  after: string;
  /** It has not ended, so nothing is recorded of it yet. */
  isAtWork: boolean;
}

export const FORGOTTEN_AFTER = 30 * DAY;
const LOOK_BACK = 25;
/** A session's start waits for this, so the rest of a transcript comes from its checkpoint. */
export const AT_START: Budget = { maxBytes: 256 * KB };

/** Oldest first. One that waits at a limit has ended too. */
export async function findUnjudged(
  caller: Caller,
  log: readonly Generation[],
  status: Budget["status"],
): Promise<Unjudged[]> {
  const { project } = caller;
  const digests = new Map<string, Digest>();
  let looked = 0;
  // A session is read once, for its place in the list and for what it did.
  async function look(file: SessionFile): Promise<Glimpse | undefined> {
    if (file.id === caller.session || Date.now() - file.modified > FORGOTTEN_AFTER || ++looked > LOOK_BACK) return;
    if (readSessionRecord(project, file.id).judged?.bytes === file.bytes) return;
    const digest = await orLog(`reading ${file.path}`, () => digestOf(project, file, { ...AT_START, status }));
    if (digest) digests.set(file.id, digest);
    return digest && glimpseAt(digest);
  }
  const found: Unjudged[] = [];
  const covered = new Set<string | undefined>();
  for await (const session of recentSessions(caller, look, log, true)) {
    const { id, bytes, branch, workedAt = "", endedAt = "" } = session;
    const digest = digests.get(id) as Digest;
    const { work, judged, handedOverAt = "" } = readSessionRecord(project, id);
    // Where our hooks don't run, no checkpoint spares the next start this reading, or tells of a limit.
    const stored =
      digest.agent !== "claude" && (readCheckpoint(project, id, { inBrief: true }) ?? { trigger: READ, bytes: 0 });
    const isDue = stored && stored.bytes !== bytes && (stored.trigger === READ || digest.ending.kind === "limit");
    if (isDue && !session.checkpoint && loadSettings(project).settings.checkpoints)
      await orLog("storing a checkpoint", () => writeCheckpoint(project, id, { trigger: READ, digest, bytes }));
    // A handover of an earlier release stood for all that came before it.
    if (session.handedOver && !work) covered.add(branch);
    const since = [handedOverAt, judged?.at ?? ""].sort()[1] ?? "";
    const isOld = Date.now() - Date.parse(endedAt) > FORGOTTEN_AFTER || (since && workedAt <= since);
    const isNews = !session.handedOver && !covered.has(branch) && !isOld;
    const isAtWork = session.live && digest.ending.kind !== "limit";
    found.push({ session, digest: isNews ? digest : undefined, after: since, isAtWork });
  }
  return found.sort((a, b) => compareTimes(a.session.endedAt, b.session.endedAt));
}

const READ = "read by a later session";

/** What a session was asked and did within a span. */
export function partOf(digest: Digest, { after = "", before }: Span): Digest {
  if (!after && !before) return digest;
  const within = <Step extends { at?: string }>(steps: readonly Step[]) =>
    steps.filter(({ at = "" }) => at > after && !(before && at >= before));
  const [changes, last] = [within(digest.changes), within(digest.steps.last)];
  const files = [...new Set(changes.map(({ path }) => path))];
  const part: Digest = {
    ...digest,
    ...(before ? { ending: { kind: "answered" } } : { plan: undefined, openTasks: [] }),
    changes,
    files,
    branch: changes.at(-1)?.branch ?? digest.branch,
    userWords: within(digest.userWords),
    story: within(digest.story),
    failing: within(digest.failing),
    steps: { ...(before ? { running: [] } : digest.steps), last, checks: within(digest.steps.checks) },
    git: {
      ...digest.git,
      actions: within(digest.git.actions),
      uncommitted: digest.git.uncommitted.filter((path) => files.includes(path)),
    },
    calls: last.length,
  };
  return { ...part, title: (after && oneLine(requestsIn(part)[0]?.text ?? "", 80)) || digest.title };
}

/** The transcript of a session that is on record, or else its checkpoint. */
export function findAgain(project: Project, { id, path }: Work["unsaved"][number]): FoundSession | undefined {
  const { path: stored } = checkpointFile(project, id);
  const file = (path !== stored && transcriptFile(path)) || findTranscript(id);
  return file ? { ...file, id } : existsSync(stored) ? { id, path: stored, bytes: 0, checkpoint: true } : undefined;
}
