import { covers, type Generation, readGenerations } from "../document/generations.ts";
import { orLog } from "../platform/log.ts";
import type { Project } from "../platform/project.ts";
import { liveSessions, type TranscriptFile, transcriptFolders, transcriptsIn } from "../transcript/locate.ts";
import { type Glimpse, glimpseAt, peek } from "../transcript/peek.ts";
import type { Caller } from "./caller.ts";
import { readDocument } from "./document-file.ts";
import { Membership } from "./membership.ts";
import { checkpointFiles, readCheckpoint } from "./safety/checkpoints.ts";
import { readSessionRecord } from "./session-records.ts";

export interface SessionInfo extends Glimpse {
  id: string;
  path: string;
  bytes: number;
  /** The transcript is gone, and `path` is the last checkpoint. */
  checkpoint?: boolean;
  live: boolean;
  current: boolean;
  /** Handed over or recovered, with no work since. */
  handedOver: boolean;
}

/** The project's sessions, newest first. With a `limit`, older transcripts are not opened. */
export async function listSessions(
  { project, session }: Caller,
  limit = Number.POSITIVE_INFINITY,
): Promise<SessionInfo[]> {
  const membership = new Membership(project);
  const live = liveSessions();
  const document = await orLog("reading the document", () => readDocument(project));
  const log = document ? readGenerations(document) : [];

  const transcripts = await candidateTranscripts(membership);
  const files: SessionFile[] = [...transcripts, ...orphanedCheckpoints(project, transcripts)].sort(newestFirst);

  const sessions = new Map<string, SessionInfo>();
  for (const file of files) {
    if (sessions.size >= limit) break;
    const { id, path, bytes, modified, checkpoint } = file;
    const glimpse = sessions.has(id) ? undefined : await glimpseOf(file);
    if (!glimpse || glimpse.ending.kind === "empty" || !(checkpoint || (await membership.includes(glimpse)))) continue;
    sessions.set(id, {
      id,
      ...glimpse,
      endedAt: glimpse.endedAt ?? new Date(modified).toISOString(),
      path,
      bytes,
      checkpoint,
      live: live.has(id),
      current: id === session,
      handedOver: isHandedOver(project, log, id, glimpse.workedAt),
    });
  }
  return [...sessions.values()].sort((a, b) => (b.endedAt ?? "").localeCompare(a.endedAt ?? ""));
}

type SessionFile = TranscriptFile & Pick<SessionInfo, "checkpoint">;

function orphanedCheckpoints(project: Project, transcripts: readonly TranscriptFile[]): SessionFile[] {
  const ids = new Set(transcripts.map(({ id }) => id));
  return checkpointFiles(project).flatMap((file) => (ids.has(file.id) ? [] : { ...file, checkpoint: true }));
}

/** Transcripts that may be the project's, newest first. */
async function candidateTranscripts(membership: Membership): Promise<TranscriptFile[]> {
  const files: TranscriptFile[][] = [];
  for (const { name, path } of transcriptFolders()) {
    if (membership.expects(name)) {
      files.push(transcriptsIn(path));
    } else if (membership.suspects(name)) {
      const all = transcriptsIn(path).sort(newestFirst);
      const newest = all[0] && (await glimpseOf(all[0]));
      if (newest && (await membership.includes(newest))) files.push(all);
    }
  }
  return files.flat().sort(newestFirst);
}

function newestFirst(a: TranscriptFile, b: TranscriptFile): number {
  return b.modified - a.modified;
}

function glimpseOf({ path, bytes, checkpoint }: SessionFile): Promise<Glimpse | undefined> {
  return orLog(`reading ${path}`, () => {
    if (!checkpoint) return peek(path, bytes);
    const stored = readCheckpoint(path);
    return stored && glimpseAt(stored.digest);
  });
}

function isHandedOver(project: Project, log: readonly Generation[], session: string, workedAt = ""): boolean {
  const inLog = log.some((generation) => covers(generation, session) && (generation.at ?? workedAt) >= workedAt);
  const recorded = readSessionRecord(project, session).handedOverAt;
  return inLog || (recorded !== undefined && recorded >= workedAt);
}
