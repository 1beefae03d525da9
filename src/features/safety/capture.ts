import { existsSync } from "node:fs";
import { statIfExists } from "#core/files/read.ts";
import { type GitStatus, gitStatusOf } from "#core/git/status.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { loadSettings } from "#core/project/settings.ts";
import { writeCheckpoint } from "#core/session/checkpoints.ts";
import { digestOwnSession, ownTranscript } from "#core/session/read.ts";
import { noteShellChanges, withWorkingTree } from "#core/session/shell-changes.ts";
import { ROUTINE } from "./git/snapshot.ts";
import { snapshotAfterWork, wantsSnapshots } from "./turn.ts";

/** Stores what would be lost if the session ended now. Neither half can stop the other. */
export async function capture(caller: Caller, trigger: string): Promise<void> {
  if (!existsSync(caller.project.root)) return;
  const { project } = caller;
  const { settings } = loadSettings(project);

  const status = wantsSnapshots(settings) ? await gitStatusOf(project) : undefined;
  await Promise.all([
    settings.checkpoints && orLog("storing a checkpoint", () => checkpoint(caller, trigger, status)),
    snapshotAfterWork(project, ROUTINE + trigger, status),
  ]);
}

export async function checkpoint(caller: Caller, trigger: string, status?: GitStatus): Promise<void> {
  const { project } = caller;
  const bytes = statIfExists(ownTranscript(caller) ?? "")?.size ?? 0;
  const read = await digestOwnSession(caller);
  if (!read || read.ending.kind === "empty") return;
  if (status) noteShellChanges(project, read, status);
  const digest = withWorkingTree(project, read);
  writeCheckpoint(
    project,
    caller.session ?? digest.id,
    {
      at: new Date().toISOString(),
      trigger,
      digest,
    },
    bytes,
  );
}
