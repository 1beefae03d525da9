// Which commits the one commit replaces, and which WIP commits stay. These are pure functions.

import { atTip, type Commit, isWip } from "#core/git/history.ts";
import type { BranchWork } from "./branch-work.ts";
import type { Owner, OwnerOf } from "./owners.ts";

export type History = Pick<BranchWork, "line" | "unpublished" | "alone">;

/** The branch against its base. */
export interface Range {
  /** All that the base lacks, newest first. */
  commits: Commit[];
  /** Where it parts from the base. There is none without a base. */
  forks: string[];
  /** The base is to get the commit as a local branch, so what it holds has to stay. */
  isMerging: boolean;
}

export interface Fold {
  /** Newest first. */
  replaced: Commit[];
  /** Of the new commit, where it replaces any. */
  parents?: string[];
  /** The WIP commits that the base lacks, and that stay. */
  staying: Commit[];
}

/** This work's unpushed WIP commits at the top of a line. One that names no work may be that of another branch that holds it. */
export function foldable({ line, unpublished, alone }: History, ownerOf: OwnerOf, range?: Range): Commit[] {
  return atTip(line, (commit) => {
    const [{ id }, owner] = [commit, ownerOf(commit)];
    const isInBase = range?.isMerging && !range.commits.some((each) => each.id === id);
    return unpublished.ids.has(id) && !isInBase && (owner === "own" || (owner === "unnamed" && alone.has(id)));
  });
}

export function foldTip(history: History, ownerOf: OwnerOf, range: Range): Fold {
  const replaced = foldable(history, ownerOf, range);
  return withStaying(range, replaced, replaced.at(-1)?.parents);
}

/** The whole branch, and this work's WIP commits that it was made from. */
export function foldBranch(history: History, ownerOf: OwnerOf, range: Range): Fold {
  const { commits, forks } = range;
  const beneath = foldableAtFork(history, ownerOf, range);
  const replaced = [...commits, ...beneath];
  return withStaying(range, replaced, replaced.length > 0 ? (beneath.at(-1)?.parents ?? forks) : undefined);
}

export function foldableAtFork(history: History, ownerOf: OwnerOf, range: Range): Commit[] {
  const fork = history.line.findIndex(({ id }) => range.forks.join() === id);
  return fork === -1 ? [] : foldable({ ...history, line: history.line.slice(fork) }, ownerOf, range);
}

function withStaying({ commits }: Range, replaced: Commit[], parents?: string[]): Fold {
  const gone = new Set(replaced.map(({ id }) => id));
  return { replaced, parents, staying: commits.filter((commit) => isWip(commit) && !gone.has(commit.id)) };
}

/** Why the branch can't become one commit, with the commits that are the cause. */
export function obstacleToSquash(
  { unpublished }: History,
  ownerOf: OwnerOf,
  { commits, forks }: Range,
): { cause: string; commits: Commit[] } | undefined {
  if (forks.length === 0)
    return { cause: "its base was not found; --base NAME gives it, without the name of a remote", commits: [] };
  if (unpublished.doubt) return { cause: unpublished.doubt, commits: [] };
  return [
    { cause: "these belong to other work", commits: ownedBy(commits, ownerOf, "other") },
    { cause: "these are pushed or tagged", commits: commits.filter(({ id }) => !unpublished.ids.has(id)) },
  ].find((obstacle) => obstacle.commits.length > 0);
}

export function ownedBy(commits: readonly Commit[], ownerOf: OwnerOf, ...wanted: Owner[]): Commit[] {
  return commits.filter((commit) => wanted.includes(ownerOf(commit)));
}
