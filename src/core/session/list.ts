import type { Glimpse } from "#core/digest/digest.ts";
import { readDocument } from "#core/document/file.ts";
import { covers, type Generation, readGenerations } from "#core/document/generations.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { compareTimes } from "#core/text/units.ts";
import { type TranscriptFile, transcriptFolders, transcriptsIn } from "#core/transcript/locate.ts";
import { glimpseAt, peek } from "#core/transcript/peek.ts";
import { checkpointFiles, readCheckpoint } from "./checkpoints.ts";
import { liveSessions } from "./clients.ts";
import { forkSources } from "./forks.ts";
import { Membership } from "./membership.ts";
import { wasOff } from "./off.ts";
import { refreshOpenCode } from "./opencode.ts";
import { readSessionRecord } from "./records.ts";
import { otherAgentsLogs } from "./stores.ts";

export interface SessionInfo extends Glimpse {
  id: string;
  path: string;
  bytes: number;
  /** The transcript is gone or is no file, and `path` is the last checkpoint. */
  checkpoint?: boolean;
  live: boolean;
  current: boolean;
  /** Handed over or recovered, with no work since. */
  handedOver: boolean;
  /** The session whose history it starts with. */
  forkedFrom?: string;
}

/** The project's sessions, newest first. With a `limit`, older transcripts are not opened. */
export async function listSessions(caller: Caller, limit = Number.POSITIVE_INFINITY): Promise<SessionInfo[]> {
  await orLog("reading OpenCode's sessions", () => refreshOpenCode(caller.project, limit));
  const sessions: SessionInfo[] = [];
  for await (const session of recentSessions(caller)) if (sessions.push(session) >= limit) break;
  for (const [fork, source] of forkSources(caller.project, sessions)) {
    fork.forkedFrom = source.id;
    if (fork.title === source.title) fork.title = fork.lastRequest ?? fork.title;
    fork.handedOver ||= source.handedOver && fork.workedAt === source.workedAt;
  }
  return sessions.sort((a, b) => compareTimes(b.endedAt, a.endedAt));
}

/** The project's sessions by the time of their files, newest first. Each is opened only when it is asked for. */
export async function* recentSessions(
  { project, session }: Caller,
  look: (file: SessionFile, isRunning: boolean) => Promise<Glimpse | undefined> = (file) => glimpseOf(file, project),
  known?: readonly Generation[],
  inHurry = false,
): AsyncGenerator<SessionInfo> {
  const membership = new Membership(project);
  const live = liveSessions();
  const document = known ? undefined : await orLog("reading the document", () => readDocument(project));
  const log = known ?? (document ? readGenerations(document) : []);

  const transcripts = [
    ...(await candidateTranscripts(project, membership)),
    ...((await orLog("finding other agents' logs", () => otherAgentsLogs(membership.roots, inHurry))) ?? []),
  ];
  const files: SessionFile[] = [...transcripts, ...orphanedCheckpoints(project, transcripts)].sort(newestFirst);

  const seen = new Set<string>();
  for (const file of files) {
    const { id, path, bytes, modified, checkpoint } = file;
    const glimpse = seen.has(id) || wasOff(id) ? undefined : await look(file, live.has(id) || id === session);
    if (!glimpse || glimpse.ending.kind === "empty" || !(checkpoint || (await membership.includes({ ...glimpse, id }))))
      continue;
    seen.add(id);
    yield {
      id,
      ...glimpse,
      endedAt: glimpse.endedAt ?? new Date(modified).toISOString(),
      path,
      bytes,
      checkpoint,
      live: live.has(id),
      current: id === session,
      handedOver: isHandedOver(project, log, id, glimpse.workedAt),
    };
  }
}

export type SessionFile = TranscriptFile & Pick<SessionInfo, "checkpoint">;

function orphanedCheckpoints(project: Project, transcripts: readonly TranscriptFile[]): SessionFile[] {
  const ids = new Set(transcripts.map(({ id }) => id));
  return checkpointFiles(project).flatMap((file) => (ids.has(file.id) ? [] : { ...file, checkpoint: true }));
}

/** Transcripts that may be the project's, newest first. */
async function candidateTranscripts(project: Project, membership: Membership): Promise<TranscriptFile[]> {
  const files: TranscriptFile[][] = [];
  for (const { name, path } of transcriptFolders()) {
    if (membership.expects(name)) {
      files.push(transcriptsIn(path));
    } else if (membership.suspects(name)) {
      const all = transcriptsIn(path).sort(newestFirst);
      const [newest] = all;
      const glimpse = newest && (await glimpseOf(newest, project));
      if (glimpse && (await membership.includes({ ...glimpse, id: newest.id }))) files.push(all);
    }
  }
  return files.flat().sort(newestFirst);
}

function newestFirst(a: TranscriptFile, b: TranscriptFile): number {
  return b.modified - a.modified;
}

function glimpseOf({ id, path, bytes, checkpoint }: SessionFile, project: Project): Promise<Glimpse | undefined> {
  return orLog(`reading ${path}`, () => {
    if (!checkpoint) return peek(path, bytes);
    const stored = readCheckpoint(project, id, { inBrief: true });
    return stored && glimpseAt(stored.digest);
  });
}

function isHandedOver(project: Project, log: readonly Generation[], session: string, workedAt = ""): boolean {
  const inLog = log.some((generation) => covers(generation, session) && (generation.at ?? workedAt) >= workedAt);
  const recorded = readSessionRecord(project, session).handedOverAt;
  return inLog || (recorded !== undefined && recorded >= workedAt);
}
