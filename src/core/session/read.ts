import type { Digest } from "#core/digest/digest.ts";
import { SessionReader, subagentFiles } from "#core/digest/session-reader.ts";
import { statIfExists } from "#core/files/read.ts";
import type { GitStatus } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { formatOf } from "#core/transcript/dialects/format.ts";
import { findTranscript, type TranscriptFile, transcriptFile } from "#core/transcript/locate.ts";
import { sharedTaskList } from "#core/transcript/task-list.ts";
import { readCheckpoint } from "./checkpoints.ts";
import { withSource } from "./continuation.ts";
import { digestLatest } from "./latest.ts";
import type { SessionInfo } from "./list.ts";
import { readSessionRecord } from "./records.ts";
import { treesOf, withWorkingTree } from "./shell-changes.ts";

/** Told how many of how many bytes have been read. */
export type Progress = (done: number, total: number) => void;

export type FoundSession = Pick<SessionInfo, "id" | "path" | "bytes" | "checkpoint">;

export interface Budget {
  /**
   * How much of the transcript may be read. With any budget, a checkpoint stands in for what it covers. With a finite
   * one, the digest may be abridged. Without one, all of the transcript is read.
   */
  maxBytes?: number;
  /** Asks git which of its files are uncommitted. */
  status?(tree: Project): Promise<GitStatus | undefined>;
  /** It is running and will be asked for again, so the next call reads only what is new. */
  isLive?: boolean;
  progress?: Progress;
}

/** What a session did, with the session that it continues and with what the working trees add. */
export async function digestOf(project: Project, session: FoundSession, budget: Budget = {}): Promise<Digest> {
  let digest = withWorkingTree(project, withSource(project, await read(project, session, budget)));
  for (const tree of budget.status ? treesOf(project, digest) : [])
    digest = withWorkingTree(tree, digest, await budget.status?.(tree));
  return digest;
}

async function read(project: Project, session: FoundSession, budget: Budget): Promise<Digest> {
  const { id, path, bytes, checkpoint } = session;
  const { maxBytes = Number.POSITIVE_INFINITY } = budget;
  const isWaiting = Number.isFinite(maxBytes);
  const stored = checkpoint || budget.maxBytes ? readCheckpoint(project, id, { inBrief: isWaiting }) : undefined;
  if (stored && (checkpoint || (stored.bytes === bytes && (isWaiting || !stored.digest.partial)))) return stored.digest;

  const { startedAt, taskList: known } = readSessionRecord(project, id);
  // A session that no hook saw start is taken to have the list that this one has.
  const taskList = startedAt ? known : sharedTaskList();
  const size = () => subagentFiles(path, id).reduce((sum, file) => sum + (statIfExists(file)?.size ?? 0), bytes);
  if (isWaiting && !formatOf(path).isOneObject && (bytes > maxBytes || size() > maxBytes)) {
    const covered = stored?.bytes ?? (Date.parse(stored?.at ?? "") >= (statIfExists(path)?.mtimeMs ?? 0) ? bytes : 0);
    const earlier = stored && { digest: stored.digest, bytes: covered };
    return digestLatest(session, { bytes: maxBytes, earlier, taskList });
  }
  const reader = readers.get(path) ?? new SessionReader(path, taskList);
  if (readers.size > MAX_READERS) readers.clear();
  if (budget.isLive) readers.set(path, reader);
  const digest = await reader.digest({ progress: (done) => budget.progress?.(done, bytes) });
  if (digest.ending.kind !== "empty" || digest.skippedLines === 0 || digest.cwd) return digest;
  throw new HandoverError(
    `${path} is not a Claude Code transcript, nor a log of Codex, Gemini CLI or OpenCode: none of its lines is a record.`,
  );
}

const MAX_READERS = 12;
/** The MCP server lives as long as the client, and reads each byte of a running session once. */
const readers = new Map<string, SessionReader>();

export function ownTranscript({ session, transcript }: Omit<Caller, "project">): TranscriptFile | undefined {
  return (transcript && transcriptFile(transcript)) || (session && findTranscript(session)) || undefined;
}

/** The caller's own session. A handover goes on without it if it cannot be read. */
export async function ownDigest(caller: Caller): Promise<Digest | undefined> {
  const { project, session: id = "", transcript } = caller;
  // OpenCode has no file to read. Our plugin there keeps the checkpoint up to date.
  const isStored = () => id && !transcript && readCheckpoint(project, id)?.digest.agent === "opencode";
  const file = ownTranscript(caller) ?? (isStored() && { id, path: "", bytes: 0, checkpoint: true });
  return file ? orLog("reading the session", () => digestOf(project, file, { isLive: true })) : undefined;
}
