// `--merge`: bring the branch into its base, and put the job's worktree away.

import { isAncestor } from "#core/git/history.ts";
import { resolveCommit } from "#core/git/run.ts";
import { realPath } from "#core/project/project.ts";
import { type BranchWork, trialCommit } from "./branch-work.ts";
import { adviseMerging, mergeInto, tryMerge } from "./merge.ts";
import type { Plan } from "./plan.ts";
import type { Shipping } from "./route.ts";
import { reasonToKeep, removeWorktree } from "./worktree.ts";

export interface Landed {
  base: string;
  /** Where the base was and is. Absent in a dry run. */
  from?: string;
  to?: string;
  checkout?: string;
}

export async function toBase({ finishing }: Plan, work: BranchWork, branch: string, base: string): Promise<Shipping> {
  const { repository, status, files } = work;
  const { root } = repository;
  const isJobs = finishing.job !== undefined && realPath(finishing.job.worktree) === root && branch !== base;
  const at = branch === base ? undefined : await resolveCommit(root, `refs/heads/${base}`);
  const { commit: made, replaces: folded } = finishing;
  const replaces =
    made && folded && (await isAncestor(repository, made, status.head)) ? await resolveCommit(root, folded) : undefined;
  const merge = { into: base, at, replaces, ended: finishing.archived };
  if (branch !== base)
    await tryMerge(repository, { ...merge, from: await trialCommit(work) }).catch(adviseMerging(base));
  return {
    async preview() {
      const reason = isJobs ? await reasonToKeep(repository, files) : undefined;
      return { merged: { base }, worktree: isJobs ? { path: root, removed: !reason, reason } : undefined };
    },
    async ship(commit) {
      const moved = await mergeInto(repository, { ...merge, from: commit }, `Merge branch '${branch}' into ${base}`);
      return {
        merged: { base, ...moved },
        worktree: isJobs ? await removeWorktree(repository, branch, commit) : undefined,
      };
    },
  };
}
