import { lstatSync, type Stats } from "node:fs";
import { join } from "node:path";
import { commitAt, isAncestor } from "#core/git/history.ts";
import { tryGit } from "#core/git/run.ts";
import { pathsOf, type Repository } from "#core/git/status.ts";
import { unlessMissing } from "#core/platform/errors.ts";
import { isWithin } from "#core/platform/paths.ts";
import { type TreeChange, treeChanges } from "./git/checkout.ts";
import { exactTree, readModes } from "./git/exact-tree.ts";
import { AT_PROMPT, BEFORE_RESTORING, isRoutine, PRECAUTION, type Snapshot } from "./git/snapshot.ts";
import { storeReadable, survey } from "./snapshots.ts";

export interface Plan {
  written: string[];
  deleted: string[];
  /** What stands at these paths is in no snapshot, so it is not overwritten. */
  skipped: string[];
  /** Files that were edited since. */
  newer: string[];
  /** It brings back something that is plainly gone, and does not only take back edits. */
  mendsLoss: boolean;
}

/** The working tree, as far as a snapshot can hold it. */
interface Present {
  tree: string;
  leftOut: ReadonlySet<string>;
  dirty: ReadonlySet<string>;
}

interface Request {
  /** Naming paths asks for all that differs there. */
  wanted: readonly string[];
  all: readonly Snapshot[];
  isById: boolean;
}

/** An `overwritten` file has other uncommitted contents now: by a mishap or as newer work, which nothing in it tells. */
type Fate = "lost" | "overwritten" | "newer";
type Judge = (path: string, change: TreeChange) => Fate;

/** Ends the reason of the snapshot before a restore that left edits alone, so that a second run leaves them too. */
export const LEAVING_EDITS = ", edits aside";

export const isEmpty = ({ written, deleted }: Plan): boolean => written.length + deleted.length === 0;
export const lstatIfExists = (path: string): Stats | undefined => unlessMissing(() => lstatSync(path));

export async function readPresent(repository: Repository): Promise<Present> {
  const work = await survey(repository);
  const { stored, leftOut } = await storeReadable(repository, work, (held) => exactTree(repository, held.status, held));
  return { tree: stored.tree, leftOut: new Set(pathsOf(leftOut)), dirty: new Set(pathsOf(work.entries)) };
}

export async function planRestore(
  repository: Repository,
  snapshot: Snapshot,
  present: Present,
  request: Request,
): Promise<Plan> {
  const { wanted } = request;
  const [base] = snapshot.parents;
  const [changes, uncommitted] = await Promise.all([
    changesTo(repository, snapshot, present),
    base ? treeChanges(repository, base, snapshot.tree) : undefined,
  ]);
  const chosen = [...changes].filter(
    ([path, { to }]) =>
      (to || uncommitted?.has(path)) && (wanted.length === 0 || wanted.some((name) => !name || isWithin(name, path))),
  );
  const judge: Judge =
    wanted.length > 0 || chosen.length === 0
      ? () => "lost"
      : ((await judgeUndo(repository, snapshot, present, request)) ??
        (await judgeLoss(repository, base, present, changes, uncommitted)));
  const fates = new Map(chosen.map(([path, change]) => [path, judge(path, change)]));
  const isOverwritten = [...fates.values()].includes("overwritten") && ![...fates.values()].includes("lost");
  const isMishap = isOverwritten ? await mishapsSince(repository, snapshot, present, request) : () => false;

  const plan: Plan = { written: [], deleted: [], skipped: [], newer: [], mendsLoss: false };
  const leaving = new Set<string>();
  // Deletions come first, since they can make room for a folder.
  for (const [path, { from, to }] of chosen.sort(([, a], [, b]) => Number(Boolean(a.to)) - Number(Boolean(b.to)))) {
    const fate = fates.get(path);
    if (fate === "newer" || (fate === "overwritten" && !isMishap(path))) plan.newer.push(path);
    else if (present.leftOut.has(path) || (!from && isOccupied(repository, path, leaving))) plan.skipped.push(path);
    else {
      plan[to ? "written" : "deleted"].push(path);
      if (!to) leaving.add(path);
      plan.mendsLoss ||= fate === "lost";
    }
  }
  return plan;
}

const SAME_BYTES = "same";

/** From the present to the snapshot, with the files that differ only in their permissions. */
async function changesTo(
  repository: Repository,
  { tree, commit }: Snapshot,
  present: Present,
): Promise<Map<string, TreeChange>> {
  const [changes, modes] = await Promise.all([
    treeChanges(repository, present.tree, tree),
    readModes(repository, commit),
  ]);
  for (const [path, mode] of modes) {
    const stats = changes.has(path) ? undefined : lstatIfExists(join(repository.root, path));
    if (stats?.isFile() && (stats.mode & 0o7777) !== mode) changes.set(path, { from: SAME_BYTES, to: SAME_BYTES });
  }
  return changes;
}

/** Undoing a restore takes back what still stands as that restore left it. */
async function judgeUndo(
  repository: Repository,
  { reason }: Snapshot,
  present: Present,
  { all }: Request,
): Promise<Judge | undefined> {
  const source = all.find(({ id }) => reason.startsWith(BEFORE_RESTORING + id));
  const edited = source && (await treeChanges(repository, source.tree, present.tree));
  return edited && ((path) => (edited.get(path)?.to ? "newer" : "lost"));
}

/** A file is lost if it was removed, emptied, reverted, replaced by one that is gone, or dropped with its commit. */
async function judgeLoss(
  repository: Repository,
  base: string | undefined,
  present: Present,
  changes: ReadonlyMap<string, TreeChange>,
  uncommitted: ReadonlyMap<string, TreeChange> | undefined,
): Promise<Judge> {
  const isBehind = !base || (await isAncestor(repository, base));
  const isDropped = !isBehind && (await commitAt(repository, [base, "--not", "HEAD", "--branches", "--"]));
  const fork = isDropped && (await tryGit(repository.root, ["merge-base", base, "HEAD"]));
  const workedOn = fork ? await treeChanges(repository, fork, present.tree) : undefined;
  const gone = new Set([...changes.values()].flatMap(({ from, to }) => (!from && to) || []));

  return (path, { from }) => {
    const isDirty = present.dirty.has(path);
    if (uncommitted && !uncommitted.has(path))
      return (!from && isDirty) || (isDropped && !workedOn?.has(path)) ? "lost" : "newer";
    if (!from || from === uncommitted?.get(path)?.from) return "lost";
    if (!isDirty) return isBehind ? "newer" : "lost";
    return gone.has(from) || lstatIfExists(join(repository.root, path))?.size === 0 ? "lost" : "overwritten";
  };
}

/** With nothing plainly lost, a restore can only mean the overwritten files. Those edited after the agent stopped are not among them. */
async function mishapsSince(
  repository: Repository,
  snapshot: Snapshot,
  present: Present,
  { all, isById }: Request,
): Promise<(path: string) => boolean> {
  const later = all
    .slice(0, all.indexOf(snapshot) + (isById ? 0 : 1))
    .filter(({ worktree }) => worktree === snapshot.worktree);
  if (later.some(({ reason }) => reason === BEFORE_RESTORING + snapshot.id + LEAVING_EDITS)) return () => false;
  const stopped = later.find(
    (each) => isRoutine(each) && each.reason !== AT_PROMPT && !each.reason.startsWith(PRECAUTION),
  );
  const edited = stopped && (await treeChanges(repository, stopped.tree, present.tree));
  return (path) => !edited?.has(path);
}

/** Whether an ignored file is at this path, or something that is not a folder is on the way to it. */
function isOccupied({ root }: Repository, path: string, leaving: ReadonlySet<string>): boolean {
  return path.split("/").some((_, depth, parts) => {
    const step = parts.slice(0, depth + 1).join("/");
    const stats = lstatIfExists(join(root, step));
    return stats !== undefined && (step === path || !stats.isDirectory()) && !leaving.has(step);
  });
}
