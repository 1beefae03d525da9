import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { listFolder, readIfExists } from "#core/files/read.ts";
import { OWN_IDENTITY } from "#core/git/objects.ts";
import { git } from "#core/git/run.ts";
import type { GitStatus, Repository } from "#core/git/status.ts";
import { worktreeRoots } from "#core/git/worktrees.ts";
import { shortHash } from "#core/platform/hash.ts";
import { realPath } from "#core/project/project.ts";
import { redact } from "#core/text/redact.ts";
import { oneLine, present } from "#core/text/text.ts";
import { exactTree, type Modes, writeModes } from "./exact-tree.ts";
import type { Holdings } from "./snapshot-selection.ts";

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
  /** A mark for the permissions of its files, which the tree does not show. */
  modesMark?: string;
  /** It was made by the call that returned it. */
  isNew?: boolean;
}

const REFS = "refs/handover/";
const ID_LENGTH = 8;

/** Starts the reason of a snapshot that was taken in passing, and not to protect the work from something. */
export const ROUTINE = "auto: ";

/** The reason of a snapshot of what the user left, before the agent could change it. */
export const AT_PROMPT = `${ROUTINE}at a prompt`;

/** Starts the reason of a snapshot before a command that was not understood. As routine ones, these push out no rescue. */
export const PRECAUTION = `${ROUTINE}before running `;

/** Starts the reason of the snapshot that undoes a restore. */
export const BEFORE_RESTORING = "before restoring ";

/** A snapshot stands in only for one of its own rank or a lower one, since pruning and restore go by the reason. */
function rankOf(reason: string): number {
  return isRoutine({ reason }) ? 0 : reason.startsWith(BEFORE_RESTORING) ? 2 : 1;
}

export function isRoutine({ reason }: Pick<Snapshot, "reason">): boolean {
  return reason.startsWith(ROUTINE);
}

export function isSameState(a: State, b: State): boolean {
  return a.tree === b.tree && a.modesMark === b.modesMark && a.parents.join() === b.parents.join();
}

type State = Pick<Snapshot, "tree" | "parents" | "modesMark">;

const MAIN_WORKTREE = "main";

/** Made from git's name for the working tree, which stays when the folder is moved. */
export function worktreeMark({ git: { dir, commonDir } }: Repository): string {
  return realPath(dir) === commonDir ? MAIN_WORKTREE : linkedMark(basename(dir));
}

const linkedMark = (name: string): string => `w${shortHash(name)}`;

/** The marks, old and new, of the working trees that still exist. A locked one may be on a disk that is not mounted. */
export function existingMarks(repository: Repository): Set<string> {
  const folder = join(repository.git.commonDir, "worktrees");
  const linked = listFolder(folder).filter((name) => {
    const dotGit = readIfExists(join(folder, name, "gitdir"))?.trim();
    return existsSync(join(folder, name, "locked")) || (dotGit && existsSync(resolve(folder, name, dotGit)));
  });
  const byFolder = worktreeRoots(repository).flatMap((root) => (existsSync(root) ? shortHash(root) : []));
  return new Set([MAIN_WORKTREE, worktreeMark(repository), ...linked.map(linkedMark), ...byFolder]);
}

/** Older versions marked a snapshot by its folder. Where there is one working tree, any folder is taken to be its old place. */
function presentMark(repository: Repository, mark: string): string {
  const isOurs =
    /^[\da-f]{8}$/.test(mark) && (mark === shortHash(repository.root) || worktreeRoots(repository).length === 1);
  return isOurs ? worktreeMark(repository) : mark;
}

/** Newest first, from all worktrees. */
export async function listSnapshots(repository: Repository): Promise<Snapshot[]> {
  const format = ["refname", "objectname", "tree", "parent", "subject"].map((field) => `%(${field})`).join("%00");
  const rows = await git(repository.root, ["for-each-ref", "--sort=-refname", `--format=${format}`, REFS]);
  return rows.split("\n").flatMap((row) => {
    const [ref = "", commit = "", tree = "", parents = "", reason = ""] = row.split("\0");
    const [, time, mark = "", modesMark] = /^(\d{13})-(\w+)-\w+(?:-(\w+))?/.exec(ref.slice(REFS.length)) ?? [];
    if (!time) return [];
    const at = new Date(Number(time)).toISOString();
    return {
      id: commit.slice(0, ID_LENGTH),
      commit,
      ref,
      at,
      reason,
      worktree: presentMark(repository, mark),
      modesMark,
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
  holdings: Holdings,
  reason: string,
): Promise<Snapshot> {
  const [{ tree, stagedTree, modes }, snapshots] = await Promise.all([
    exactTree(repository, status, holdings),
    listSnapshots(repository),
  ]);
  const base = present(status.head);
  // A fixed date makes the same index the same commit.
  const index = stagedTree && (await commitTree(repository, stagedTree, base, "index", new Date(0)));
  const parents = present(...base, index);
  const newest = snapshots.find(({ worktree }) => worktree === worktreeMark(repository));
  const isSame = newest && isSameState(newest, { tree, parents, modesMark: markOf(modes) });
  if (isSame && rankOf(newest.reason) >= rankOf(reason)) return newest;
  return keepCommit(repository, tree, parents, reason, modes);
}

function markOf(modes: Modes): string | undefined {
  return modes.size > 0 ? shortHash(writeModes(modes)) : undefined;
}

export async function keepCommit(
  repository: Repository,
  tree: string,
  parents: string[],
  why: string,
  modes: Modes = new Map(),
): Promise<Snapshot> {
  const [now, reason, worktree] = [new Date(), oneLine(redact(why), 120), worktreeMark(repository)];
  const commit = await commitTree(repository, tree, parents, `${reason}\n\n${writeModes(modes)}`.trimEnd(), now);
  const modesMark = markOf(modes);
  const id = commit.slice(0, ID_LENGTH);
  const ref = REFS + present(`${now.getTime()}`, worktree, id, modesMark).join("-");
  await git(repository.root, ["update-ref", ref, commit]);
  return { id, commit, ref, at: now.toISOString(), reason, worktree, tree, parents, modesMark, isNew: true };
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
    env: { ...OWN_IDENTITY, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date },
  });
}
