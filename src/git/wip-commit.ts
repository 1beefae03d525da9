import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fold, oneLine, present } from "../platform/text.ts";
import { RESET_PATHS, stageSelection, unstageLeftOut, withPrivateIndex } from "./private-index.ts";
import { GitError, git, joinNul, splitNul } from "./run.ts";
import type { Selection } from "./selection.ts";
import { type GitStatus, pathsOf, type Repository } from "./status.ts";

export const WIP_PREFIX = "wip: handover — ";

export function wipMessage(summary: string, nextSteps: readonly string[]): string {
  const steps = nextSteps.map((step, index) => `${index + 1}. ${fold(step)}`);
  return `${present(WIP_PREFIX + oneLine(summary, 200), steps.length > 0 && ["Next steps:", ...steps].join("\n")).join("\n\n")}\n`;
}

/** Why a commit now would get in the user's way, if it would. */
export async function obstacleToCommit(repository: Repository, status: GitStatus): Promise<string | undefined> {
  if (status.operation) return `a ${status.operation} is under way`;
  if (status.dirty.some((entry) => entry.conflicted)) return "there are unresolved conflicts";
  if (!status.branch) return "HEAD is detached";
  return (await indexIsFree(repository)) ? undefined : "another git process holds index.lock";
}

/** Commits the selection on the current branch, with the user's hooks and signing. If that fails, nothing has changed. */
export async function commitSelection(
  repository: Repository,
  status: GitStatus,
  selection: Selection,
  message: string,
): Promise<string> {
  await withPrivateIndex(repository, async (run) => {
    await unstageLeftOut(run, status, selection);
    await stageSelection(run, selection);
    await run(["commit", "--quiet", "--cleanup=whitespace", "--file=-"], { input: message, hooks: true });
  });
  return git(repository.root, ["rev-parse", "HEAD"]);
}

/** Tells the real index what was committed, which a hook may have added to. */
export async function syncIndex(repository: Repository, commit: string, selection: Selection): Promise<void> {
  const args = ["diff-tree", "-r", "--root", "--no-commit-id", "--name-only", "-z", commit];
  const committed = splitNul(await git(repository.root, args));
  if (!(await indexIsFree(repository))) throw new GitError("another git process holds index.lock");
  await git(repository.root, RESET_PATHS, {
    input: joinNul([...new Set([...committed, ...pathsOf(selection.included)])]),
  });
}

/** Editors take the lock for a moment all the time. */
async function indexIsFree(repository: Repository): Promise<boolean> {
  for (let attempt = 0; attempt < 20; attempt++) {
    if (!existsSync(join(repository.git.dir, "index.lock"))) return true;
    await sleep(100);
  }
  return false;
}
