// The branch and the working tree, as they were when `done` began.

import { obstacleToCommit } from "#core/git/branch.ts";
import { type Commit, isWip, listCommits, onlyOn } from "#core/git/history.ts";
import { looseCommit } from "#core/git/objects.ts";
import { treeOfSelection } from "#core/git/private-index.ts";
import { type Unpublished, unpublished } from "#core/git/published.ts";
import type { LeftOut, Selection } from "#core/git/selection.ts";
import { type GitStatus, pathsOf, type Repository, readStatus } from "#core/git/status.ts";
import type { Caller } from "#core/project/caller.ts";
import { loadSettings } from "#core/project/settings.ts";
import { present } from "#core/text/text.ts";
import { finalSelection, settingsObstacle } from "#features/handover/commit/keep-work.ts";
import { documentInGit, selectWork } from "#features/handover/commit/select-work.ts";
import { neighboursWork } from "#features/handover/save.ts";
import type { DoneOptions } from "./plan.ts";
import { readFinishing } from "./progress.ts";

export interface BranchWork {
  repository: Repository;
  status: GitStatus;
  /** What the commit will take of the working tree. */
  selection: Selection;
  files: string[];
  /** Those files, without the document. */
  uncommitted: string[];
  leftOut: LeftOut[];
  /** Untracked files that are no part of the work. */
  bystanders: string[];
  /** Files that only another live session has changed. */
  neighbours: string[];
  /** The branch's commits by their first parents, newest first. */
  line: Commit[];
  unpublished: Unpublished;
  /** The commits that no other local branch holds. */
  alone: ReadonlySet<string>;
  /** Why no commit will be made. */
  obstacle?: string;
}

export const MAX_COMMITS = "--max-count=1000";

export async function readBranchWork(
  caller: Caller & { project: Repository },
  options: DoneOptions,
): Promise<BranchWork> {
  const repository = caller.project;
  const loaded = loadSettings(repository);
  const status = await readStatus(repository);
  const { branch, head } = status;
  const neighbours = pathsOf((await neighboursWork(caller)).others);
  const work = await selectWork(repository, status, loaded.settings, [], neighbours);
  const { selection, withheld } = await finalSelection(repository, status, work);
  const obstacle = settingsObstacle(loaded) ?? (await obstacleToCommit(repository, status));
  const files = pathsOf(selection.included);
  const document = documentInGit(repository);
  const line = head ? await listCommits(repository, ["--first-parent", MAX_COMMITS, head, "--"]) : [];
  const isRetry = readFinishing(repository)?.isOver === false;
  const mayRewrite = branch && head && !obstacle && (options.squash || isRetry || line.some(isWip));
  return {
    repository,
    status,
    selection,
    files,
    uncommitted: files.filter((path) => path !== document),
    leftOut: [...work.selection.leftOut, ...withheld],
    bystanders: pathsOf(work.bystanders),
    neighbours,
    line,
    unpublished: mayRewrite ? await unpublished(repository, branch, head, options.pr) : { ids: new Set() },
    alone: mayRewrite ? await onlyOn(repository, branch, head) : new Set(),
    obstacle,
  };
}

/** A commit of what `done` would commit, that no branch holds. */
export async function trialCommit({ repository, status, selection }: BranchWork): Promise<string> {
  return looseCommit(repository.root, await treeOfSelection(repository, status, selection), present(status.head));
}
