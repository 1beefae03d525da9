import { existsSync } from "node:fs";
import { join } from "node:path";
import { isRepository } from "../git/status.ts";
import { worktreeRoots } from "../git/worktrees.ts";
import { pathKey } from "../platform/hash.ts";
import { userStateDir } from "../platform/paths.ts";
import type { Project } from "../platform/project.ts";
import { pruneState, readState, stateFiles, writeState } from "../platform/store.ts";

interface KnownRoot {
  root: string;
}

const MAX_ROOTS = 500;

/** Git forgets a worktree when it is removed, but its sessions still belong to the project. */
export function rememberRoots(project: Project): void {
  for (const root of currentRoots(project)) {
    for (const folder of [join(project.stateDir, "worktrees"), allRootsFolder()]) {
      const path = join(folder, `${pathKey(root)}.json`);
      if (readState<KnownRoot>(path)) continue;
      writeState<KnownRoot>(path, { root }, { durable: false });
      pruneState(folder, MAX_ROOTS);
    }
  }
}

/** Every working tree that the project has or is known to have had. */
export function knownRoots(project: Project): string[] {
  return [...new Set([...currentRoots(project), ...rootsIn(join(project.stateDir, "worktrees"))])];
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
