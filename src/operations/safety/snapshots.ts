import { pruneSnapshots } from "../../git/prune.ts";
import { git, splitNul } from "../../git/run.ts";
import { type LeftOut, type Selection, selectPaths } from "../../git/selection.ts";
import { listSnapshots, type Snapshot, takeSnapshot, workingTrees, worktreeMark } from "../../git/snapshot.ts";
import { type GitStatus, type Repository, readStatus, requireRepository } from "../../git/status.ts";
import { orLog } from "../../platform/log.ts";
import type { Project } from "../../platform/project.ts";
import { loadSettings } from "../../platform/settings.ts";
import { recordSnapshots } from "../history.ts";

export interface Kept {
  snapshot: Snapshot;
  leftOut: LeftOut[];
}

function selectionOf(repository: Repository, { dirty }: GitStatus): Selection {
  return selectPaths(repository.root, dirty, loadSettings(repository).settings.maxFileMegabytes);
}

/** The working tree as a snapshot would hold it, without keeping one. */
export async function presentTree(
  repository: Repository,
): Promise<{ status: GitStatus; selection: Selection; tree: string }> {
  const status = await readStatus(repository);
  const selection = selectionOf(repository, status);
  return { status, selection, tree: (await workingTrees(repository, status, selection)).tree };
}

/** Snapshots the working tree, even a clean one. */
export async function snapshotNow(repository: Repository, reason: string, known?: GitStatus): Promise<Kept> {
  const status = known ?? (await readStatus(repository));
  const selection = selectionOf(repository, status);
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
