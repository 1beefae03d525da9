import { rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { git, splitNul } from "#core/git/run.ts";
import { type Repository, requireRepository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { findProject, type Project, projectPath } from "#core/project/project.ts";
import { checkOut } from "./git/checkout.ts";
import { readModes } from "./git/exact-tree.ts";
import { BEFORE_RESTORING, listSnapshots, type Snapshot, worktreeMark } from "./git/snapshot.ts";
import { isEmpty, LEAVING_EDITS, lstatIfExists, type Plan, planRestore, readPresent } from "./restore-plan.ts";
import { keep, survey } from "./snapshots.ts";

export interface Restored extends Omit<Plan, "mendsLoss"> {
  snapshot: string;
  /** Git could not produce these, as when LFS has pruned them. */
  unavailable: string[];
  /** The snapshot of what was there before. */
  previous?: string;
}

/** How far back a plain loss goes before a newer snapshot that differs only by edits. */
const RECENT = 10;

/** Puts files back as a snapshot has them. HEAD, the index, files made since and newer work are left alone. */
export async function restore(
  project: Project,
  id: string | undefined,
  names: readonly string[],
  cwd: string,
): Promise<Restored> {
  const paths = names.map((name) => resolve(cwd, name));
  const repository = requireRepository(ownerOf(project, paths), "restore");
  const wanted = paths.map((path) => insideProject(repository, path));
  const [present, all] = await Promise.all([readPresent(repository), listSnapshots(repository)]);

  const { snapshot, plan } = await choose(candidatesFor(repository, all, id), (candidate) =>
    planRestore(repository, candidate, present, { wanted, all, isById: Boolean(id) }),
  );
  const { mendsLoss, ...lists } = plan;
  const restored = { snapshot: snapshot.id, ...lists, unavailable: [] };
  if (isEmpty(plan)) {
    await requireKnownPaths(repository, snapshot, wanted);
    return restored;
  }
  const reason = BEFORE_RESTORING + snapshot.id + (mendsLoss && plan.newer.length > 0 ? LEAVING_EDITS : "");
  // Behind a filter, even a clean file may hold bytes that git has not stored.
  const previous = await keep(
    repository,
    reason,
    await survey(repository, undefined, [...plan.written, ...plan.deleted]),
  );
  const modes = await readModes(repository, snapshot.commit);
  for (const path of plan.deleted) rmSync(join(repository.root, path), { force: true });
  const unavailable = await checkOut(repository, { tree: snapshot.tree, modes }, plan.written);
  const written = plan.written.filter((path) => !unavailable.includes(path));
  return { ...restored, written, unavailable, previous: previous.snapshot.id };
}

/** A submodule, or a repository below this folder, has snapshots of its own. */
function ownerOf(project: Project, [path]: readonly string[]): Project {
  if (!path) return project;
  const owner = findProject(lstatIfExists(path)?.isDirectory() ? path : dirname(path));
  return owner.git && projectPath(project, owner.root) ? owner : project;
}

function insideProject(project: Project, path: string): string {
  const inner = projectPath(project, path);
  if (inner === undefined) throw new HandoverError(`${path} is outside ${project.root}.`);
  return inner;
}

function candidatesFor(
  repository: Repository,
  all: readonly Snapshot[],
  id: string | undefined,
): [Snapshot, ...Snapshot[]] {
  const mark = worktreeMark(repository);
  const [newest, ...older] = all.filter(({ commit, worktree }) => (id ? commit.startsWith(id) : worktree === mark));
  if (!newest)
    throw new HandoverError(
      `There is no snapshot ${id ? `"${id}"` : "of this working tree"}. \`handover snapshots\` lists them.`,
    );
  if (id && older.some(({ commit }) => commit !== newest.commit))
    throw new HandoverError(`"${id}" fits several snapshots. Give more of the id.`);
  return [newest, ...older];
}

/** Not simply the newest: a turn's end also snapshots what a mishap left over. */
async function choose(
  candidates: readonly [Snapshot, ...Snapshot[]],
  planFor: (snapshot: Snapshot) => Promise<Plan>,
): Promise<{ snapshot: Snapshot; plan: Plan }> {
  let best = { snapshot: candidates[0], plan: await planFor(candidates[0]) };
  for (const [age, snapshot] of candidates.slice(1).entries()) {
    if (best.plan.mendsLoss || (age + 1 >= RECENT && !isEmpty(best.plan))) break;
    const plan = await planFor(snapshot);
    if (plan.mendsLoss || (isEmpty(best.plan) && !isEmpty(plan))) best = { snapshot, plan };
  }
  return best;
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
