import { join } from "node:path";
import type { Digest } from "#core/digest/digest.ts";
import type { Project } from "#core/project/project.ts";
import { projectState, stateFiles } from "#core/state/store.ts";
import type { TranscriptFile } from "#core/transcript/locate.ts";
import { abridge } from "./abridge.ts";

/** The latest digest of a session. It outlives the transcript. */
export interface Checkpoint {
  at: string;
  trigger: string;
  digest: Digest;
  /** How much of the transcript it covers, and its form for someone who is waiting. Earlier releases stored neither. */
  bytes?: number;
  abridged?: Digest;
}

export const checkpointFile = (project: Project, session: string) =>
  projectState<Checkpoint>(project, "checkpoints", session);

/** `inBrief`, its digest is the abridged one. An early checkpoint lacks the story, the steps and git, and opens with those empty. */
export function readCheckpoint(project: Project, session: string, { inBrief = false } = {}): Checkpoint | undefined {
  const checkpoint = checkpointFile(project, session).read({ withTail: !inBrief });
  if (inBrief && checkpoint?.abridged) return { ...checkpoint, digest: checkpoint.abridged };
  if (!checkpoint?.digest) return undefined;
  const { lastAnswer, endedAt } = checkpoint.digest;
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
  const digest = { ...later, ...checkpoint.digest };
  return { ...checkpoint, digest: inBrief ? abridge(digest) : digest };
}

export function writeCheckpoint(
  project: Project,
  session: string,
  checkpoint: Omit<Checkpoint, "at">,
  at = new Date(),
): void {
  checkpointFile(project, session).write({ at: at.toISOString(), ...checkpoint, abridged: abridge(checkpoint.digest) });
}

/** Newest first. */
export function checkpointFiles(project: Project): TranscriptFile[] {
  return stateFiles(join(project.stateDir, "checkpoints"));
}

/** Its client may still be open, but its work is free to go on elsewhere. */
export function isAtLimit(project: Project, session: string | undefined): boolean {
  return session !== undefined && readCheckpoint(project, session, { inBrief: true })?.digest.ending.kind === "limit";
}
