import { basename, join } from "node:path";
import type { Digest } from "#core/digest/digest.ts";
import { readState, stateFileName, stateFiles, writeState } from "#core/files/store.ts";
import type { Project } from "#core/project/project.ts";
import type { TranscriptFile } from "#core/transcript/locate.ts";
import { abridge } from "./abridge.ts";

/** The latest digest of a session. It outlives the transcript. */
export interface Checkpoint {
  at: string;
  trigger: string;
  digest: Digest;
}

const MAX_CHECKPOINTS = 200;
const MAX_ABRIDGED = 50;

export function checkpointPath(project: Project, session: string): string {
  return join(project.stateDir, "checkpoints", stateFileName(session));
}

/** An early checkpoint lacks the story, the steps and git. It opens with those empty, and is not `complete`. */
export function readCheckpoint(path: string): (Checkpoint & { complete: boolean }) | undefined {
  const checkpoint = readState<Checkpoint>(path);
  if (!checkpoint?.digest) return undefined;
  const { lastAnswer, endedAt, story } = checkpoint.digest;
  const later = {
    agent: "claude" as const,
    story: lastAnswer ? [{ by: "agent" as const, text: lastAnswer, at: endedAt }] : [],
    steps: { last: [], checks: [], running: [] },
    git: { actions: [], uncommitted: [] },
    stuck: [],
    responses: [],
    shellTimes: [],
    calls: 0,
  };
  return { ...checkpoint, digest: { ...later, ...checkpoint.digest }, complete: story !== undefined };
}

/** What a new session is told from: an abridged digest of the transcript's first `bytes`. It is only a cache. */
export interface Abridged {
  digest: Digest;
  bytes: number;
}

function abridgedPath(project: Project, session: string): string {
  return join(project.stateDir, "abridged", stateFileName(session));
}

export function readAbridged(project: Project, session: string): Abridged | undefined {
  const stored = readState<Abridged>(abridgedPath(project, session));
  if (stored?.digest) stored.digest.agent ??= "claude";
  return stored;
}

export function writeAbridged(project: Project, session: string, digest: Digest, bytes: number): Digest {
  const abridged: Abridged = { digest: abridge(digest), bytes };
  writeState(abridgedPath(project, session), abridged, { mode: 0o600, durable: false, keep: MAX_ABRIDGED });
  return abridged.digest;
}

export function writeCheckpoint(project: Project, session: string, checkpoint: Checkpoint, bytes: number): void {
  writeAbridged(project, session, checkpoint.digest, bytes);
  writeState(checkpointPath(project, session), checkpoint, { mode: 0o600, keep: MAX_CHECKPOINTS });
}

/** Newest first. */
export function checkpointFiles(project: Project): TranscriptFile[] {
  return stateFiles(join(project.stateDir, "checkpoints")).map((file) => ({
    ...file,
    id: basename(file.path, ".json"),
  }));
}

/** Its client may still be open, but its work is free to go on elsewhere. */
export function isAtLimit(project: Project, session: string | undefined): boolean {
  return session !== undefined && readAbridged(project, session)?.digest.ending.kind === "limit";
}
