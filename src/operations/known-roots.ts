import { join } from "node:path";
import { isRepository } from "../git/status.ts";
import { worktreeRoots } from "../git/worktrees.ts";
import { shortHash } from "../platform/hash.ts";
import type { Project } from "../platform/project.ts";
import { readState, stateFiles, writeState } from "../platform/store.ts";

interface KnownRoot {
  root: string;
}

/** Git forgets a worktree when it is removed, but its sessions still belong to the project. */
export function rememberRoots(project: Project): void {
  for (const root of currentRoots(project)) {
    const path = join(project.stateDir, "worktrees", `${shortHash(root, 16)}.json`);
    if (!readState<KnownRoot>(path)) writeState<KnownRoot>(path, { root });
  }
}

/** Every working tree that the project has or is known to have had. */
export function knownRoots(project: Project): string[] {
  return [...new Set([...currentRoots(project), ...rootsIn(join(project.stateDir, "worktrees"))])];
}

function currentRoots(project: Project): string[] {
  return isRepository(project) ? worktreeRoots(project) : [project.root];
}

function rootsIn(folder: string): string[] {
  return stateFiles(folder).flatMap(({ path }) => readState<KnownRoot>(path)?.root ?? []);
}
