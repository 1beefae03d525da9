// Uncommitted work is in a snapshot before the agent can change it. The server remembers which ones a turn has.
import { existsSync } from "node:fs";
import { type GitStatus, isRepository, type Repository } from "#core/git/status.ts";
import { messageOf } from "#core/platform/errors.ts";
import { logError, orLog } from "#core/platform/log.ts";
import type { Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import type { Settings } from "#core/project/settings-schema.ts";
import { pruneSnapshots } from "./git/prune.ts";
import { AT_PROMPT } from "./git/snapshot.ts";
import { isUnreadable, type Unheld } from "./git/snapshot-selection.ts";
import { innerRepository, repositoriesIn, repositoriesNear, repositoryAt } from "./repositories.ts";
import { keep, survey } from "./snapshots.ts";

/** Something that the person should know, since they count on the snapshots. */
export type Gap = { root: string } & ({ failure: string } | { leftOut: Unheld[] });

interface Turn {
  snapshots: Map<string, Promise<void>>;
  /** The paths whose repositories have been looked for. */
  looked: Set<string>;
  /** The repositories below the project have been looked for. */
  isSearched?: boolean;
}

const newTurn = (): Turn => ({ snapshots: new Map(), looked: new Set() });

let turn = newTurn();
const untold: Gap[] = [];
const told = new Set<string>();

export function wantsSnapshots({ snapshots, git }: Settings): boolean {
  return snapshots && git !== "off";
}

/** Starts the snapshot of what the user has left, and does not wait for it. */
export function beginTurn(project: Project): void {
  turn = newTurn();
  if (isRepository(project)) secure(project);
}

/**
 * Resolves once the project, and each repository around `paths`, has this turn's snapshot.
 * `anywhere` is for a call that may write to more than it names.
 */
export async function beforeWriting(project: Project, paths: readonly string[], anywhere: boolean): Promise<void> {
  const isNew = (path: string) => !turn.looked.has(path) && turn.looked.add(path);
  const own = isRepository(project) ? [project] : anywhere && !turn.isSearched ? repositoriesIn(project) : [];
  turn.isSearched ||= anywhere;
  const named = paths.filter(isNew).flatMap((path) => repositoryAt(path, project) ?? []);
  for (const repository of [...own, ...named]) secure(repository);
  await Promise.all(turn.snapshots.values());
}

/** Where this turn's calls have worked. The next prompt leaves this set as it is, and starts another. */
export function placesOfTurn(): ReadonlySet<string> {
  return turn.looked;
}

function secure(repository: Repository): void {
  if (!turn.snapshots.has(repository.root))
    turn.snapshots.set(repository.root, snapshotWork(repository, AT_PROMPT, new Set()));
}

/**
 * Keeps the agent's work: in the project, below it, and around `places`. Repositories are looked for afresh, since the
 * turn may have made one, and since this process may have seen none of its calls.
 */
export async function snapshotAfterWork(
  project: Project,
  reason: string,
  places: Promise<readonly string[]>,
  status?: GitStatus,
): Promise<void> {
  if (!wantsSnapshots(loadSettings(project).settings)) return;
  await Promise.all(turn.snapshots.values());
  const seen = new Set<string>();
  if (isRepository(project)) await snapshotWork(project, reason, seen, status);
  const repositories = repositoriesNear(project, await places);
  for (const repository of repositories) await snapshotWork(repository, reason, seen);
  // Snapshots must expire also where no new one is ever taken.
  for (const repository of repositories) await orLog("pruning snapshots", () => pruneSnapshots(repository));
}

/** Snapshots a working tree and the repositories within it, where they hold uncommitted work. It never fails. */
async function snapshotWork(
  repository: Repository,
  reason: string,
  seen: Set<string>,
  status?: GitStatus,
): Promise<void> {
  const { root } = repository;
  if (seen.has(root)) return;
  seen.add(root);
  try {
    if (!existsSync(root) || !wantsSnapshots(loadSettings(repository).settings)) return;
    const work = await survey(repository, status);
    const { leftOut } = work.entries.length > 0 ? await keep(repository, reason, work) : work;
    told.delete(`failure ${root}`);
    const isFile = ({ kind }: Unheld) => kind === "tracked" || kind === "untracked";
    noteLeftOut(root, leftOut.filter(isFile));
    // The client's worktrees belong to other sessions.
    const within = leftOut.filter((entry) => !isFile(entry) && !entry.path.startsWith(".claude/worktrees/"));
    for (const inner of within.flatMap(({ path }) => innerRepository(repository, path)))
      await snapshotWork(inner, reason, seen);
  } catch (error) {
    logError("taking a snapshot", error);
    noteFailure(root, messageOf(error));
  }
}

/** The limits are told of once. Each file that can't be read is named, since nothing lets the person expect it. */
function noteLeftOut(root: string, files: readonly Unheld[]): void {
  const keyOf = (file: Unheld) => (isUnreadable(file) ? `unreadable ${root} ${file.path}` : `left out ${root}`);
  const leftOut = files.filter((file) => !told.has(keyOf(file)));
  if (leftOut.length > 0) untold.push({ root, leftOut });
  for (const file of leftOut) told.add(keyOf(file));
}

function noteFailure(root: string, failure: string): void {
  if (!told.has(`failure ${root}`)) untold.push({ root, failure });
  told.add(`failure ${root}`);
}

/** Each is given once. */
export function takeGaps(): Gap[] {
  return untold.splice(0);
}
