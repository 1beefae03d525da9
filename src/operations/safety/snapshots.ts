import { pruneSnapshots } from "../../git/prune.ts";
import { git, splitNul } from "../../git/run.ts";
import { type LeftOut, selectPaths } from "../../git/selection.ts";
import { listSnapshots, type Snapshot, takeSnapshot, worktreeMark } from "../../git/snapshot.ts";
import { type GitStatus, type Repository, readStatus, requireRepository } from "../../git/status.ts";
import { orLog } from "../../platform/log.ts";
import type { Project } from "../../platform/project.ts";
import { loadSettings } from "../../platform/settings.ts";
import { recordSnapshots } from "../history.ts";

export interface Kept {
  snapshot: Snapshot;
  leftOut: LeftOut[];
}

/** Snapshots the working tree, even a clean one. */
export async function snapshotNow(repository: Repository, reason: string, known?: GitStatus): Promise<Kept> {
  const status = known ?? (await readStatus(repository));
  const selection = selectPaths(repository.root, status.dirty, loadSettings(repository).settings.maxFileMegabytes);
  const snapshot = await takeSnapshot(repository, status, selection, reason);
  await Promise.all([
    recordSnapshots(repository, [snapshot]),
    orLog("pruning snapshots", () => pruneSnapshots(repository)),
  ]);
  return { snapshot, leftOut: selection.leftOut };
}

export interface ListedSnapshot extends Pick<Snapshot, "id" | "at" | "reason" | "ref"> {
  /** What it holds that its commit's parent does not. */
  files: string[];
  otherWorktree: boolean;
}

export async function describeSnapshots(project: Project): Promise<ListedSnapshot[]> {
  const repository = requireRepository(project, "snapshots");
  const listed: ListedSnapshot[] = [];
  for (const { id, at, reason, ref, commit, parents, worktree } of await listSnapshots(repository)) {
    const range = [...parents.slice(0, 1), commit];
    const files = await git(project.root, [
      "diff-tree",
      "-r",
      "--root",
      "--no-commit-id",
      "--name-only",
      "-z",
      ...range,
    ]);
    listed.push({ id, at, reason, ref, files: splitNul(files), otherWorktree: worktree !== worktreeMark(repository) });
  }
  return listed;
}
