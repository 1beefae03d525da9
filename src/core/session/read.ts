import { resolve } from "node:path";
import type { Digest } from "#core/digest/digest.ts";
import { SessionReader, subagentFiles } from "#core/digest/session-reader.ts";
import { isChore, substanceOf } from "#core/digest/substance.ts";
import { statIfExists } from "#core/files/read.ts";
import { gitStatusOf } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { listSome } from "#core/text/text.ts";
import { MB } from "#core/text/units.ts";
import { formatOf } from "#core/transcript/dialects/format.ts";
import { findTranscript, transcriptFile } from "#core/transcript/locate.ts";
import { sharedTaskList } from "#core/transcript/task-list.ts";
import { checkpointPath, readAbridged, readCheckpoint } from "./checkpoints.ts";
import { withSource } from "./continuation.ts";
import { digestLatest } from "./latest.ts";
import { listSessions, type SessionInfo } from "./list.ts";
import { readSessionRecord } from "./records.ts";
import { ranHere, withWorkingTree } from "./shell-changes.ts";

/** Told how many of how many bytes have been read. */
export type Progress = (done: number, total: number) => void;

export type FoundSession = Pick<SessionInfo, "id" | "path" | "bytes" | "checkpoint">;

const RECENT = 20;

/** Finds a session by its file, its id or the start of its id. The default is the newest other one that did something. */
export async function resolveSession(caller: Caller, name: string | undefined): Promise<FoundSession> {
  if (!name) {
    const newest = await defaultSession(caller.project, await listSessions(caller, RECENT));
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

/** A question or a chore that came afterwards does not hide the session that did the work. */
export async function defaultSession(
  project: Project,
  sessions: readonly SessionInfo[],
): Promise<SessionInfo | undefined> {
  let looked: SessionInfo | undefined;
  const others = sessions.filter(({ current }) => !current).slice(0, RECENT);
  for (const session of others) {
    if (session.handedOver) return looked ?? session;
    const digest = await roughDigest(project, session, MB);
    const substance = substanceOf(digest);
    if (substance === "changed" || !isChore(digest)) return session;
    if (substance) looked ??= session;
  }
  return looked ?? others[0];
}

export async function digestSession(caller: Caller, name: string | undefined, progress?: Progress): Promise<Digest> {
  return readDigest(caller.project, await resolveSession(caller, name), progress);
}

/** The whole of a session, with what the working tree adds. */
export async function readDigest(project: Project, session: FoundSession, progress?: Progress): Promise<Digest> {
  const digest = withSource(project, await readWhole(project, session, progress));
  return withWorkingTree(project, digest, ranHere(project, digest) ? await gitStatusOf(project) : undefined);
}

/** A session that no hook saw start is taken to have the list that this one has. */
function taskListOf(project: Project, session: string): string | undefined {
  const { startedAt, taskList } = readSessionRecord(project, session);
  return startedAt ? taskList : sharedTaskList();
}

async function readWhole(project: Project, session: FoundSession, progress?: Progress): Promise<Digest> {
  const { id, path, bytes, checkpoint } = session;
  const stored = checkpoint && readCheckpoint(path);
  if (stored) return stored.digest;
  const reader = new SessionReader(path, taskListOf(project, id));
  const digest = await reader.digest({ progress: (done) => progress?.(done, bytes) });
  if (digest.ending.kind === "empty" && digest.skippedLines > 0 && !digest.cwd) {
    throw new HandoverError(
      `${path} is not a Claude Code transcript, nor a log of Codex, Gemini CLI or OpenCode: none of its lines is a record.`,
    );
  }
  return digest;
}

/** The MCP server lives as long as the client, so it reads each byte of its own session once. */
let own: { path: string; reader: SessionReader } | undefined;

export function ownTranscript({ session, transcript }: Caller): string | undefined {
  return ((transcript && transcriptFile(transcript)) || (session && findTranscript(session)) || undefined)?.path;
}

/** The caller's own session. A handover goes on without it if it cannot be read. */
export async function digestOwnSession(caller: Caller): Promise<Digest | undefined> {
  const path = ownTranscript(caller);
  const { project, session = "" } = caller;
  if (!path) return session && !caller.transcript ? storedOwnDigest(project, session) : undefined;
  if (own?.path !== path)
    own = { path, reader: new SessionReader(path, sharedTaskList() ?? taskListOf(project, session)) };
  const { reader } = own;
  return orLog("reading the session", async () => withWorkingTree(project, withSource(project, await reader.digest())));
}

/** OpenCode has no file to read. Our plugin there keeps the checkpoint up to date. */
function storedOwnDigest(project: Project, session: string): Digest | undefined {
  const digest = readCheckpoint(checkpointPath(project, session))?.digest;
  return digest?.agent === "opencode" ? withSource(project, digest) : undefined;
}

/** The checkpoint's digest where that is up to date. */
export async function quickDigest(project: Project, session: FoundSession): Promise<Digest> {
  const stored = readCheckpoint(checkpointPath(project, session.id));
  const isCurrent = stored?.complete && Date.parse(stored.at) >= (statIfExists(session.path)?.mtimeMs ?? 0);
  return isCurrent ? stored.digest : readWhole(project, session);
}

/** For someone who is waiting: it may be abridged, and no more than `maxBytes` of the transcript are read. */
export async function roughDigest(project: Project, session: FoundSession, maxBytes: number): Promise<Digest> {
  const { id, path, bytes, checkpoint } = session;
  const earlier = readAbridged(project, id);
  if (earlier && (checkpoint || earlier.bytes === bytes)) return earlier.digest;
  const size = () => subagentFiles(path, id).reduce((sum, file) => sum + (statIfExists(file)?.size ?? 0), bytes);
  if (checkpoint || (!earlier && bytes <= maxBytes && size() <= maxBytes) || formatOf(path).isOneObject)
    return readWhole(project, session);
  return digestLatest(session, { bytes: maxBytes, earlier, taskList: taskListOf(project, id) });
}

/** The full id for the start of one. An id that fits no session is left as it is. */
export async function fullSessionId(caller: Caller): Promise<string | undefined> {
  const { session } = caller;
  if (!session || ownTranscript(caller)) return session;
  const isKnown = (await listSessions(caller)).some(({ id }) => id.startsWith(session));
  return isKnown ? (await resolveSession(caller, session)).id : session;
}

/** Where our hooks don't run, only its environment tells that a command comes from another agent's shell. */
export async function withShellsSession(caller: Caller): Promise<Caller> {
  const { CODEX_THREAD_ID: thread, GEMINI_CLI, OPENCODE } = process.env;
  const agent = (thread && "codex") || (GEMINI_CLI && "gemini") || (OPENCODE && "opencode");
  if (caller.session || !agent) return caller;
  const own = (await listSessions(caller, 3)).filter((session) => session.agent === agent);
  const found = own.find(({ id }) => id === thread) ?? own[0];
  return found ? { ...caller, session: found.id, transcript: found.checkpoint ? undefined : found.path } : caller;
}
