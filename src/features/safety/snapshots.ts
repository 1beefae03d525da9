import { treeOfSelection } from "#core/git/private-index.ts";
import { git, splitNul } from "#core/git/run.ts";
import { type Selection, selectPaths } from "#core/git/selection.ts";
import {
  type DirtyPath,
  type GitStatus,
  pathsOf,
  type Repository,
  readStatus,
  requireRepository,
} from "#core/git/status.ts";
import type { Happening } from "#core/ledger/event.ts";
import { record } from "#core/ledger/history.ts";
import { orLog } from "#core/platform/log.ts";
import type { Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { MB } from "#core/text/units.ts";
import { unreadableAmong } from "./git/exact-tree.ts";
import { pruneSnapshots } from "./git/prune.ts";
import { listSnapshots, type Snapshot, takeSnapshot, worktreeMark } from "./git/snapshot.ts";
import { type Holdings, selectHoldings, UNREADABLE, type Unheld, unreportedPaths } from "./git/snapshot-selection.ts";

export interface Kept {
  snapshot: Snapshot;
  leftOut: Unheld[];
}

/** The uncommitted work of a working tree, and how much of it a snapshot can hold. */
export interface Survey extends Holdings {
  status: GitStatus;
  /** What is dirty, and what `git status` would not tell of. */
  entries: DirtyPath[];
}

/** `clean` names files to hold byte for byte although git sees no change in them. */
export async function survey(
  repository: Repository,
  known?: GitStatus,
  clean: readonly string[] = [],
): Promise<Survey> {
  const [status, unreported] = await Promise.all([known ?? readStatus(repository), unreportedPaths(repository)]);
  const entries = [...clean.map((path) => ({ path, staged: ".", unstaged: "." })), ...unreported, ...status.dirty];
  const maxFileBytes = loadSettings(repository).settings.maxFileMegabytes * MB;
  return { status, entries, ...selectHoldings(repository.root, entries, maxFileBytes) };
}

/** The working tree as a commit would hold it. */
export async function presentTree(
  repository: Repository,
): Promise<{ status: GitStatus; selection: Selection; tree: string }> {
  const status = await readStatus(repository);
  const selection = selectPaths(repository.root, status.dirty, loadSettings(repository).settings.maxFileMegabytes);
  return { status, selection, tree: await treeOfSelection(repository, status, selection) };
}

/** Snapshots the working tree, even a clean one. */
export async function snapshotNow(repository: Repository, reason: string, known?: GitStatus): Promise<Kept> {
  return keep(repository, reason, await survey(repository, known));
}

/** Runs `store`, and if that fails, once more with only the files that are still there and that git can read. */
export async function storeReadable<T>(
  repository: Repository,
  work: Survey,
  store: (work: Survey) => Promise<T>,
): Promise<{ stored: T; leftOut: Unheld[] }> {
  try {
    return { stored: await store(work), leftOut: work.leftOut };
  } catch {
    // An editor's or a build's temporary file may have gone since the survey.
    const again = await survey(repository, undefined, pathsOf(work.files));
    const unreadable = new Set(pathsOf(await unreadableAmong(repository, again.files)));
    const untracked = new Set(pathsOf(again.entries.filter(({ unstaged }) => unstaged === "?")));
    const unheld = (path: string): Unheld => ({
      path,
      reason: UNREADABLE,
      kind: untracked.has(path) ? "untracked" : "tracked",
    });
    const files = again.files.filter(({ path }) => !unreadable.has(path));
    return { stored: await store({ ...again, files }), leftOut: [...again.leftOut, ...[...unreadable].map(unheld)] };
  }
}

export async function keep(repository: Repository, reason: string, work: Survey): Promise<Kept> {
  const { stored: snapshot, leftOut } = await storeReadable(repository, work, (held) =>
    takeSnapshot(repository, held.status, held, reason),
  );
  if (snapshot.isNew)
    await Promise.all([
      recordSnapshots(repository, [snapshot]),
      orLog("pruning snapshots", () => pruneSnapshots(repository)),
    ]);
  return { snapshot, leftOut };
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
    const args = ["diff-tree", "-r", "--root", "--no-commit-id", "--name-only", "-z", ...parents.slice(0, 1), commit];
    const files = await git(project.root, args);
    listed.push({ id, at, reason, ref, files: splitNul(files), otherWorktree: worktree !== worktreeMark(repository) });
  }
  return listed;
}

export function recordSnapshots(project: Project, snapshots: readonly Snapshot[]): Promise<void> {
  const fresh = snapshots.filter(({ isNew }) => isNew);
  return record(project, ...fresh.map(({ id, reason }): Happening => ({ type: "snapshot", id, text: reason })));
}
