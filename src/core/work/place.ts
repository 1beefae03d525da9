import { currentBranch } from "#core/git/head.ts";
import { findProject, type Project, projectPath, realPath } from "#core/project/project.ts";
import { present } from "#core/text/text.ts";
import type { Work } from "./work.ts";

export interface Place {
  /** The root of a linked worktree. Empty for the main one, which may move. */
  tree: string;
  branch?: string;
  /** From the root of the working tree. */
  folder: string;
}

/** `cwd` may lie in another of the project's working trees. */
export function placeAt(project: Project, cwd = project.root, branch = currentBranch(project)): Place {
  const there = cwd === project.root ? project : findProject(cwd);
  const folder = projectPath(there.stateDir === project.stateDir ? there : project, cwd) ?? "";
  return {
    tree: project.git && realPath(project.git.dir) !== project.git.commonDir ? project.root : "",
    branch,
    folder,
  };
}

/** A saved state follows its branch into any working tree. Uncommitted files don't. */
export function isAt({ place, saved, wantedAt }: Work, here: Place): boolean {
  if (wantedAt && wantedAt.branch === here.branch && wantedAt.tree === here.tree) return true;
  if (!place?.branch) return place?.tree === here.tree;
  return place.branch === here.branch && (saved !== undefined || place.tree === here.tree);
}

export function isWithinReach(work: Work, here: Place): boolean {
  return isAt(work, here) || work.isCarried === true;
}

/** Its own folder is nearest, then those above it, and then the others. */
export function distance({ place, wantedAt = place }: Work, here: Place): number {
  const [theirs = [], ours = []] = [wantedAt?.folder ?? "", here.folder].map((folder) => present(...folder.split("/")));
  const forks = theirs.findIndex((name, depth) => name !== ours[depth]);
  return forks === -1 ? ours.length - theirs.length : 1000 + ours.length - forks;
}
