import { resolve } from "node:path";
import { HandoverError } from "../platform/errors.ts";
import { orLog } from "../platform/log.ts";
import type { Project } from "../platform/project.ts";
import { statIfExists } from "../platform/read.ts";
import { listSome } from "../platform/text.ts";
import type { Digest } from "../transcript/digest.ts";
import { findTranscript, transcriptFile } from "../transcript/locate.ts";
import { SessionReader } from "../transcript/session-reader.ts";
import type { Caller } from "./caller.ts";
import { checkpointPath, readCheckpoint } from "./safety/checkpoints.ts";
import { listSessions, type SessionInfo } from "./sessions.ts";

/** Told how many of how many bytes have been read. */
export type Progress = (done: number, total: number) => void;

export type FoundSession = Pick<SessionInfo, "id" | "path" | "bytes" | "checkpoint">;

const RECENT = 20;

/** Finds a session by its file, its id or the start of its id. The default is the newest but the caller's own. */
export async function resolveSession(caller: Caller, name: string | undefined): Promise<FoundSession> {
  if (!name) {
    const newest = (await listSessions(caller, RECENT)).find(({ current }) => !current);
    if (newest) return newest;
    throw new HandoverError(
      `No earlier session of ${caller.project.root} was found. Claude Code deletes transcripts after 30 days by default.`,
    );
  }
  const exact = transcriptFile(resolve(name)) ?? findTranscript(name);
  if (exact) return exact;
  const [match, ...others] = (await listSessions(caller)).filter(({ id }) => id.startsWith(name));
  if (!match)
    throw new HandoverError(
      `"${name}" is neither a file nor a session of this project. \`handover sessions\` lists them.`,
    );
  if (others.length === 0) return match;
  const ids = [match, ...others].map(({ id }) => id);
  throw new HandoverError(`"${name}" fits several sessions: ${listSome(ids, 5)}. Give more of the id.`);
}

export async function digestSession(caller: Caller, name: string | undefined, progress?: Progress): Promise<Digest> {
  return readDigest(await resolveSession(caller, name), progress);
}

export async function readDigest({ path, bytes, checkpoint }: FoundSession, progress?: Progress): Promise<Digest> {
  const stored = checkpoint && readCheckpoint(path);
  if (stored) return stored.digest;
  const digest = await new SessionReader(path).digest({ progress: (done) => progress?.(done, bytes) });
  if (digest.ending.kind === "empty" && digest.skippedLines > 0 && !digest.cwd) {
    throw new HandoverError(`${path} is not a Claude Code transcript: none of its lines is a record.`);
  }
  return digest;
}

/** The MCP server lives as long as the client, so it reads each byte of its own session once. */
let own: { path: string; reader: SessionReader; turn: Promise<unknown> } | undefined;

export function ownTranscript({ session, transcript }: Caller): string | undefined {
  return ((transcript && transcriptFile(transcript)) || (session && findTranscript(session)) || undefined)?.path;
}

/** The caller's own session. A handover goes on without it if it cannot be read. */
export async function digestOwnSession(caller: Caller): Promise<Digest | undefined> {
  const path = ownTranscript(caller);
  if (!path) return undefined;
  if (own?.path !== path) own = { path, reader: new SessionReader(path), turn: Promise.resolve() };
  const { reader, turn } = own;
  const digest = turn.then(() => orLog("reading the session", () => reader.digest()));
  own.turn = digest;
  return digest;
}

/** The checkpoint's digest where that is up to date, or where the transcript is over `maxBytes`. */
export async function quickDigest(
  project: Project,
  session: FoundSession,
  maxBytes = Number.POSITIVE_INFINITY,
): Promise<Digest | undefined> {
  const stored = readCheckpoint(checkpointPath(project, session.id));
  const isCurrent = stored && Date.parse(stored.at) >= (statIfExists(session.path)?.mtimeMs ?? 0);
  return isCurrent || session.bytes > maxBytes ? stored?.digest : readDigest(session);
}
