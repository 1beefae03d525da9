import { existsSync } from "node:fs";
import { ROUTINE } from "../../git/snapshot.ts";
import { isRepository, readStatus } from "../../git/status.ts";
import { orLog } from "../../platform/log.ts";
import type { Project } from "../../platform/project.ts";
import { loadSettings } from "../../platform/settings.ts";
import type { Caller } from "../caller.ts";
import { digestOwnSession } from "../digest.ts";
import { writeCheckpoint } from "./checkpoints.ts";
import { snapshotNow } from "./snapshots.ts";

/** Stores what would be lost if the session ended now. Neither half can stop the other. */
export async function capture(caller: Caller, trigger: string): Promise<void> {
  if (!existsSync(caller.project.root)) return;
  const { settings } = loadSettings(caller.project);
  await Promise.all([
    settings.checkpoints && orLog("storing a checkpoint", () => checkpoint(caller, trigger)),
    settings.snapshots && settings.git !== "off" && orLog("taking a snapshot", () => snapshot(caller.project, trigger)),
  ]);
}

async function checkpoint(caller: Caller, trigger: string): Promise<void> {
  const digest = await digestOwnSession(caller);
  if (!digest || digest.ending.kind === "empty") return;
  writeCheckpoint(caller.project, caller.session ?? digest.id, { at: new Date().toISOString(), trigger, digest });
}

async function snapshot(project: Project, trigger: string): Promise<void> {
  if (!isRepository(project)) return;
  const status = await readStatus(project);
  if (status.dirty.length > 0) await snapshotNow(project, ROUTINE + trigger, status);
}
