// Uncommitted work is in a snapshot before the agent can change it. The server remembers which ones a turn has.
import { existsSync } from "node:fs";
import { type GitStatus, isRepository, type Repository } from "#core/git/status.ts";
import { messageOf } from "#core/platform/errors.ts";
import { logError } from "#core/platform/log.ts";
import type { Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import type { Settings } from "#core/project/settings-schema.ts";
import { AT_PROMPT } from "./git/snapshot.ts";
import type { Unheld } from "./git/snapshot-selection.ts";
import { innerRepository, repositoriesIn, repositoryAt } from "./repositories.ts";
import { keep, survey } from "./snapshots.ts";

/** Something that the person should know, since they count on the snapshots. */
export type Gap = { root: string } & ({ failure: string } | { leftOut: Unheld[] });

interface Turn {
  snapshots: Map<string, { repository: Repository; done: Promise<void> }>;
  /** The paths whose repositories have been looked for. */
  looked: Set<string>;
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
  const own = isRepository(project) ? [project] : anywhere && isNew("") ? repositoriesIn(project) : [];
  const named = paths.filter(isNew).flatMap((path) => repositoryAt(path, project) ?? []);
  for (const repository of [...own, ...named]) secure(repository);
  await Promise.all([...turn.snapshots.values()].map(({ done }) => done));
}

function secure(repository: Repository): void {
  if (!turn.snapshots.has(repository.root))
    turn.snapshots.set(repository.root, { repository, done: snapshotWork(repository, AT_PROMPT) });
}

/** Keeps the agent's work, in the project and wherever else this turn may have written. */
export async function snapshotAfterWork(project: Project, reason: string, status?: GitStatus): Promise<void> {
  if (!wantsSnapshots(loadSettings(project).settings)) return;
  const reached = [...turn.snapshots.values()];
  await Promise.all(reached.map(({ done }) => done));
  if (isRepository(project)) await snapshotWork(project, reason, status);
  for (const { repository } of reached) if (repository.root !== project.root) await snapshotWork(repository, reason);
}

/** Snapshots a working tree and the repositories within it, where they hold uncommitted work. It never fails. */
async function snapshotWork(repository: Repository, reason: string, status?: GitStatus): Promise<void> {
  const { root } = repository;
  try {
    if (!existsSync(root) || !wantsSnapshots(loadSettings(repository).settings)) return;
    const work = await survey(repository, status);
    if (work.entries.length > 0) await keep(repository, reason, work);
    told.delete(`failure ${root}`);
    const isFile = ({ kind }: Unheld) => kind === "tracked" || kind === "untracked";
    const leftOut = work.leftOut.filter(isFile);
    if (leftOut.length > 0) note(`left out ${root}`, { root, leftOut });
    // The client's worktrees belong to other sessions.
    const within = work.leftOut.filter((entry) => !isFile(entry) && !entry.path.startsWith(".claude/worktrees/"));
    for (const inner of within.flatMap(({ path }) => innerRepository(repository, path)))
      await snapshotWork(inner, reason);
  } catch (error) {
    logError("taking a snapshot", error);
    note(`failure ${root}`, { root, failure: messageOf(error) });
  }
}

function note(key: string, gap: Gap): void {
  if (!told.has(key)) untold.push(gap);
  told.add(key);
}

/** Each is given once. */
export function takeGaps(): Gap[] {
  return untold.splice(0);
}
