import { shortHash } from "../platform/hash.ts";
import { redact } from "../platform/redact.ts";
import { oneLine, present } from "../platform/text.ts";
import { stageSelection, unstageLeftOut, withPrivateIndex } from "./private-index.ts";
import { git } from "./run.ts";
import { isPartlyStaged, type Selection } from "./selection.ts";
import type { GitStatus, Repository } from "./status.ts";

export interface Snapshot {
  id: string;
  commit: string;
  ref: string;
  at: string;
  reason: string;
  /** A mark for the working tree that it was taken in. */
  worktree: string;
  tree: string;
  parents: string[];
  /** It was made by the call that returned it. */
  isNew?: boolean;
}

const REFS = "refs/handover/";
const ID_LENGTH = 8;
/** Snapshots need no identity of the user's, and never ask for a signature. */
const IDENTITY = {
  GIT_AUTHOR_NAME: "Handover",
  GIT_AUTHOR_EMAIL: "handover@localhost",
  GIT_COMMITTER_NAME: "Handover",
  GIT_COMMITTER_EMAIL: "handover@localhost",
};

/** Starts the reason of a snapshot that was taken in passing, and not to protect the work from something. */
export const ROUTINE = "auto: ";

/** Starts the reason of the snapshot that undoes a restore. */
export const BEFORE_RESTORING = "before restoring ";

/** A snapshot stands in only for one of its own rank or a lower one, since pruning and restore go by the reason. */
function rankOf(reason: string): number {
  return isRoutine({ reason }) ? 0 : reason.startsWith(BEFORE_RESTORING) ? 2 : 1;
}

export function isRoutine({ reason }: Pick<Snapshot, "reason">): boolean {
  return reason.startsWith(ROUTINE);
}

export function worktreeMark({ root }: Repository): string {
  return shortHash(root);
}

/** Newest first, from all worktrees. */
export async function listSnapshots({ root }: Repository): Promise<Snapshot[]> {
  const format = ["refname", "objectname", "tree", "parent", "subject"].map((field) => `%(${field})`).join("%00");
  const rows = await git(root, ["for-each-ref", "--sort=-refname", `--format=${format}`, REFS]);
  return rows.split("\n").flatMap((row) => {
    const [ref = "", commit = "", tree = "", parents = "", reason = ""] = row.split("\0");
    const [, time, worktree = ""] = /^(\d{13})-(\w+)-/.exec(ref.slice(REFS.length)) ?? [];
    if (!time) return [];
    const at = new Date(Number(time)).toISOString();
    return {
      id: commit.slice(0, ID_LENGTH),
      commit,
      ref,
      at,
      reason,
      worktree,
      tree,
      parents: present(...parents.split(" ")),
    };
  });
}

/**
 * Commits the working tree under `refs/handover/`, leaving HEAD, the index and the files alone.
 * Where a file is partly staged, the index is kept too, as the last parent. If the newest snapshot
 * already holds this state, that one is returned.
 */
export async function takeSnapshot(
  repository: Repository,
  status: GitStatus,
  selection: Selection,
  reason: string,
): Promise<Snapshot> {
  const [{ tree, stagedTree }, snapshots] = await Promise.all([
    workingTrees(repository, status, selection),
    listSnapshots(repository),
  ]);
  const base = present(status.head);
  // A fixed date makes the same index the same commit.
  const index = stagedTree && (await commitTree(repository, stagedTree, base, "index", new Date(0)));
  const parents = present(...base, index);
  const newest = snapshots.find(({ worktree }) => worktree === worktreeMark(repository));
  const isSame = newest?.tree === tree && newest.parents.join() === parents.join();
  if (isSame && rankOf(newest.reason) >= rankOf(reason)) return newest;
  return keepCommit(repository, tree, parents, reason);
}

export async function keepCommit(
  repository: Repository,
  tree: string,
  parents: string[],
  why: string,
): Promise<Snapshot> {
  const [now, reason, worktree] = [new Date(), oneLine(redact(why), 120), worktreeMark(repository)];
  const commit = await commitTree(repository, tree, parents, reason, now);
  const id = commit.slice(0, ID_LENGTH);
  const ref = `${REFS}${now.getTime()}-${worktree}-${id}`;
  await git(repository.root, ["update-ref", ref, commit]);
  return { id, commit, ref, at: now.toISOString(), reason, worktree, tree, parents, isNew: true };
}

function commitTree(
  { root }: Repository,
  tree: string,
  parents: string[],
  message: string,
  time: Date,
): Promise<string> {
  const date = `@${Math.floor(time.getTime() / 1000)} +0000`;
  const args = ["commit-tree", "--no-gpg-sign", ...parents.flatMap((parent) => ["-p", parent]), tree];
  return git(root, args, {
    input: `${message}\n`,
    env: { ...IDENTITY, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date },
  });
}

/** The working tree as a git tree, and the index too where it holds something that the files do not. */
export function workingTrees(
  repository: Repository,
  status: GitStatus,
  selection: Selection,
): Promise<{ tree: string; stagedTree?: string }> {
  const inConflict = status.dirty.some((entry) => entry.conflicted);
  return withPrivateIndex(repository, async (run) => {
    await unstageLeftOut(run, status, selection);
    const stagedTree = isPartlyStaged(selection) && !inConflict ? await run(["write-tree"]) : undefined;
    await stageSelection(run, selection);
    return { stagedTree, tree: await run(["write-tree"]) };
  });
}
