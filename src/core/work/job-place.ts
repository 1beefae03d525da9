import { basename, join } from "node:path";
import { mainWorktree, type Project } from "#core/project/project.ts";

const BRANCH_PREFIX = "worktree-job-";

export function isJobBranch(branch: string): boolean {
  return branch.startsWith(BRANCH_PREFIX);
}

/** Where the client would make a worktree for the job, so that it takes ours for its own. */
export function placeOf(project: Project, id: string): Record<"main" | "name" | "worktree" | "branch", string> {
  const [main, name] = [(mainWorktree(project) ?? project).root, `job-${id}`];
  return { main, name, worktree: join(main, ".claude/worktrees", name), branch: BRANCH_PREFIX + id };
}

/** The id of the job that this worktree was made for. */
export function jobOfWorktree(project: Project): string | undefined {
  return mainWorktree(project) && /^job-(.+)/.exec(basename(project.root))?.[1];
}
