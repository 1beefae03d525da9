import { basename, join } from "node:path";
import type { Project } from "../../platform/project.ts";
import { pruneState, readState, stateFileName, stateFiles, writeState } from "../../platform/store.ts";
import type { Digest } from "../../transcript/digest.ts";
import type { TranscriptFile } from "../../transcript/locate.ts";

/** The latest digest of a session. It outlives the transcript. */
export interface Checkpoint {
  at: string;
  trigger: string;
  digest: Digest;
}

const MAX_CHECKPOINTS = 200;

export function checkpointPath(project: Project, session: string): string {
  return join(project.stateDir, "checkpoints", stateFileName(session));
}

export function readCheckpoint(path: string): Checkpoint | undefined {
  const checkpoint = readState<Checkpoint>(path);
  return checkpoint?.digest ? checkpoint : undefined;
}

export function writeCheckpoint(project: Project, session: string, checkpoint: Checkpoint): void {
  writeState(checkpointPath(project, session), checkpoint, { mode: 0o600 });
  pruneState(join(project.stateDir, "checkpoints"), MAX_CHECKPOINTS);
}

/** Newest first. */
export function checkpointFiles(project: Project): TranscriptFile[] {
  return stateFiles(join(project.stateDir, "checkpoints")).map((file) => ({
    ...file,
    id: basename(file.path, ".json"),
  }));
}
