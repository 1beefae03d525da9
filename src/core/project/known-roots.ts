import { existsSync } from "node:fs";
import { join } from "node:path";
import { statIfExists } from "#core/files/read.ts";
import { readState, stateFiles, writeState } from "#core/files/store.ts";
import { isRepository } from "#core/git/status.ts";
import { worktreeRoots } from "#core/git/worktrees.ts";
import { pathKey } from "#core/platform/hash.ts";
import { userStateDir } from "#core/platform/paths.ts";
import type { Project } from "./project.ts";

interface KnownRoot {
  root: string;
  /** For a project without git, whose state does not move with its folder. */
  identity?: string;
}

const MAX_ROOTS = 500;

/** Git forgets a worktree when it is removed, but its sessions still belong to the project. */
export function rememberRoots(project: Project): void {
  const identity = project.git ? undefined : folderIdentity(project.root);
  for (const root of [...formerRoots(project), ...currentRoots(project)]) {
    for (const folder of [join(project.stateDir, "worktrees"), allRootsFolder()]) {
      const path = join(folder, `${pathKey(root)}.json`);
      const known = readState<KnownRoot>(path);
      if (known && (!identity || known.identity === identity)) continue;
      writeState<KnownRoot>(path, { root, identity }, { durable: false, keep: MAX_ROOTS });
    }
  }
}

/** Every working tree that the project has or is known to have had. */
export function knownRoots(project: Project): string[] {
  return [
    ...new Set([...currentRoots(project), ...rootsIn(join(project.stateDir, "worktrees")), ...formerRoots(project)]),
  ];
}

/** What a folder keeps when it is renamed, moved on its disk or mounted elsewhere. An inode's number alone is reused. */
export function folderIdentity(path: string): string | undefined {
  const stats = statIfExists(path);
  return stats?.birthtimeMs ? `${stats.ino}@${stats.birthtimeMs}` : undefined;
}

/** Where a project without git was before. All projects are searched only until its present place is remembered. */
function formerRoots({ git, root, stateDir }: Project): string[] {
  const identity = git ? undefined : folderIdentity(root);
  if (!identity || readState<KnownRoot>(join(stateDir, "worktrees", `${pathKey(root)}.json`))?.identity === identity)
    return [];
  const all = stateFiles(allRootsFolder()).flatMap(({ path }) => readState<KnownRoot>(path) ?? []);
  return all.filter((known) => known.identity === identity).map((known) => known.root);
}

/** The working trees of all projects that still exist. */
export function allKnownRoots(): string[] {
  return rootsIn(allRootsFolder()).filter((root) => existsSync(root));
}

function allRootsFolder(): string {
  return join(userStateDir(), "projects");
}

function currentRoots(project: Project): string[] {
  return isRepository(project) ? worktreeRoots(project) : [project.root];
}

function rootsIn(folder: string): string[] {
  return stateFiles(folder).flatMap(({ path }) => readState<KnownRoot>(path)?.root ?? []);
}
