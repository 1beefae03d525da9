import { lstatSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { checkOut, treeChanges } from "../../git/checkout.ts";
import { commitAt } from "../../git/history.ts";
import { git, splitNul, tryGit } from "../../git/run.ts";
import { BEFORE_RESTORING, listSnapshots, type Snapshot, worktreeMark } from "../../git/snapshot.ts";
import { pathsOf, type Repository, requireRepository } from "../../git/status.ts";
import { HandoverError, unlessMissing } from "../../platform/errors.ts";
import { isWithin } from "../../platform/paths.ts";
import { type Project, projectPath } from "../../platform/project.ts";
import { presentTree, snapshotNow } from "./snapshots.ts";

export interface Restored {
  snapshot: string;
  written: string[];
  deleted: string[];
  /** What stands at these paths is in no snapshot, so it is not overwritten. */
  skipped: string[];
  /** Files that the snapshot had as they were committed, and that have changed since. */
  newer: string[];
  /** The snapshot of what was there before. */
  previous?: string;
}

/** The working tree, as far as a snapshot can hold it. */
interface Present {
  tree: string;
  leftOut: ReadonlySet<string>;
  dirty: ReadonlySet<string>;
}

/** Puts files back as a snapshot has them. HEAD, the index, files made since and newer work on others are left alone. */
export async function restore(
  project: Project,
  id: string | undefined,
  names: readonly string[],
  cwd: string,
): Promise<Restored> {
  const repository = requireRepository(project, "restore");
  const { status, selection, tree } = await presentTree(repository);
  const present = {
    tree,
    leftOut: new Set(pathsOf(selection.leftOut)),
    dirty: new Set(pathsOf(status.dirty)),
  };
  const wanted = names.map((name) => insideProject(project, resolve(cwd, name)));

  const { snapshot, plan } = await choose(repository, id, (candidate) =>
    planRestore(repository, candidate, present, wanted),
  );
  if (isEmpty(plan)) {
    await requireKnownPaths(repository, snapshot, wanted);
    return plan;
  }
  const previous = await snapshotNow(repository, BEFORE_RESTORING + snapshot.id, status);
  for (const path of plan.deleted) rmSync(join(project.root, path), { force: true });
  await checkOut(repository, snapshot.tree, plan.written);
  return { ...plan, previous: previous.snapshot.id };
}

const isEmpty = ({ written, deleted }: Restored): boolean => written.length + deleted.length === 0;
const covers = (folder: string, path: string): boolean => folder === "" || isWithin(folder, path);

function insideProject(project: Project, path: string): string {
  const inner = projectPath(project, path);
  if (inner === undefined) throw new HandoverError(`${path} is outside ${project.root}.`);
  return inner;
}

/** By default the newest that would change something: a turn's end also snapshots what a mishap left over. */
async function choose(
  repository: Repository,
  id: string | undefined,
  planFor: (snapshot: Snapshot) => Promise<Restored>,
): Promise<{ snapshot: Snapshot; plan: Restored }> {
  const all = await listSnapshots(repository);
  const candidates = all.filter(({ commit, worktree }) =>
    id ? commit.startsWith(id) : worktree === worktreeMark(repository),
  );
  const [newest] = candidates;
  if (!newest)
    throw new HandoverError(
      `There is no snapshot ${id ? `"${id}"` : "of this working tree"}. \`handover snapshots\` lists them.`,
    );
  if (id && candidates.some(({ commit }) => commit !== newest.commit))
    throw new HandoverError(`"${id}" fits several snapshots. Give more of the id.`);
  for (const snapshot of candidates) {
    const plan = await planFor(snapshot);
    if (!isEmpty(plan)) return { snapshot, plan };
  }
  return { snapshot: newest, plan: await planFor(newest) };
}

async function planRestore(
  repository: Repository,
  snapshot: Snapshot,
  present: Present,
  wanted: readonly string[],
): Promise<Restored> {
  const [base] = snapshot.parents;
  const changes = await treeChanges(repository, present.tree, snapshot.tree);
  const uncommitted = base ? await treeChanges(repository, base, snapshot.tree) : new Map<string, string>();
  const plan: Restored = { snapshot: snapshot.id, written: [], deleted: [], skipped: [], newer: [] };
  const chosen = [...changes].filter(([path]) => wanted.length === 0 || wanted.some((name) => covers(name, path)));

  // Naming paths asks for all of them, and so does undoing a restore.
  const isWhole = wanted.length > 0 || snapshot.reason.startsWith(BEFORE_RESTORING);
  const isLost = isWhole || !base ? () => true : await lostSince(repository, base, present);

  plan.deleted = chosen
    .filter(([path, letter]) => letter === "D" && uncommitted.get(path) === "D" && !present.leftOut.has(path))
    .map(([path]) => path);
  for (const [path, letter] of chosen.filter((change) => change[1] !== "D")) {
    const isBlocked = present.leftOut.has(path) || (letter === "A" && isOccupied(repository, path, plan.deleted));
    const isWanted = uncommitted.has(path) || isLost(path, letter);
    plan[!isWanted ? "newer" : isBlocked ? "skipped" : "written"].push(path);
  }
  return plan;
}

/** Tells whether a file that was clean in a snapshot on `base` has been lost: removed, or dropped with its commit. */
async function lostSince(
  repository: Repository,
  base: string,
  present: Present,
): Promise<(path: string, letter: string) => boolean> {
  const isDropped = await commitAt(repository, [base, "--not", "HEAD", "--branches", "--"]);
  const fork = isDropped && (await tryGit(repository.root, ["merge-base", base, "HEAD"]));
  const workedOn = fork ? await treeChanges(repository, fork, present.tree) : undefined;
  return (path, letter) => (letter === "A" && present.dirty.has(path)) || Boolean(isDropped && !workedOn?.has(path));
}

/** Whether an ignored file is at this path, or something that is not a folder is on the way to it. */
function isOccupied({ root }: Repository, path: string, leaving: readonly string[]): boolean {
  return path.split("/").some((_, depth, parts) => {
    const step = parts.slice(0, depth + 1).join("/");
    const stats = unlessMissing(() => lstatSync(join(root, step)));
    return stats !== undefined && (step === path || !stats.isDirectory()) && !leaving.includes(step);
  });
}

async function requireKnownPaths(
  { root }: Repository,
  { id, tree }: Snapshot,
  wanted: readonly string[],
): Promise<void> {
  for (const name of wanted.filter(Boolean)) {
    const found = splitNul(await git(root, ["ls-tree", "-z", "--name-only", tree, "--", name]));
    if (found.length === 0)
      throw new HandoverError(`Snapshot ${id} has no ${name}. \`handover snapshots\` lists the others.`);
  }
}
