import { withDocumentLock } from "#core/document/file.ts";
import { moveBranch, obstacleToCommit, requireBranch } from "#core/git/branch.ts";
import { currentBranch } from "#core/git/head.ts";
import { atTip, type Commit, isWip, listCommits, onlyOn } from "#core/git/history.ts";
import { changedPaths } from "#core/git/objects.ts";
import { unpublished } from "#core/git/published.ts";
import { git } from "#core/git/run.ts";
import { type GitStatus, pathsOf, type Repository, readStatus, requireRepository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import type { Project } from "#core/project/project.ts";
import { relist } from "#core/session/untracked.ts";
import { snapshotNow } from "./snapshots.ts";

export interface Unwipped {
  folded: Commit[];
  /** Unpushed WIP commits under other commits. Folding them would rewrite those. */
  buried: Commit[];
  /** The tip is a WIP commit that a remote has. */
  pushed: boolean;
  /** Another branch or a tag that holds the WIP commit which is now at the tip. */
  heldBy?: string;
  snapshot?: string;
}

/** Takes the WIP commits that only this branch holds off its tip. No file changes. */
export function unwip(project: Project): Promise<Unwipped> {
  const repository = requireRepository(project, "unwip");
  const began = currentBranch(repository);
  return withDocumentLock(project, async () => {
    const status = await readStatus(repository);
    requireBranch(repository, began, "Nothing was folded.");
    const { branch = "", head } = status;
    const obstacle = await obstacleToCommit(repository, status);
    if (obstacle) throw new HandoverError(`Nothing was folded, because ${obstacle}.`);
    if (!head) return { folded: [], buried: [], pushed: false };

    const commits = await listCommits(repository, ["--first-parent", "--max-count=1000", head, "--"]);
    const { ids, doubt } = await unpublished(repository, branch, head);
    if (doubt) throw new HandoverError(`Nothing was folded, because ${doubt}.`);
    const alone = await onlyOn(repository, branch, head);
    const own = atTip(commits, ({ id }) => ids.has(id) && alone.has(id));
    const folded = atTip(own, isWip);
    const buried = own.slice(folded.length).filter(isWip);
    const tip = commits[folded.length];
    const held = tip && isWip(tip) ? await holderOf(repository, branch, tip, ids) : { pushed: false };
    if (folded.length === 0) return { folded, buried, ...held };

    const { snapshot } = await snapshotNow(repository, "before unwip", status);
    await foldBack(repository, status, folded);
    return { folded, buried, ...held, pushed: false, snapshot: snapshot.id };
  });
}

/** Unstages what the commits held, and leaves what the user has staged since. */
async function foldBack(
  repository: Repository,
  { branch = "", head, dirty }: GitStatus,
  folded: Commit[],
): Promise<void> {
  const to = folded.at(-1)?.parents[0];
  const usersOwn = new Set(pathsOf(dirty.filter(({ staged }) => staged !== ".")));
  const paths = (await changedPaths(repository.root, head, to)).filter((path) => !usersOwn.has(path));
  await moveBranch(repository, { branch, from: head, to, reason: "unwip" }, paths);
  await orLog("noting what is work", () => relist(repository, { work: paths }));
}

async function holderOf(
  { root }: Repository,
  branch: string,
  { id }: Commit,
  unpushed: ReadonlySet<string>,
): Promise<Pick<Unwipped, "pushed" | "heldBy">> {
  const args = ["for-each-ref", "--format=%(refname)", `--contains=${id}`, "refs/heads", "refs/tags", "refs/remotes"];
  const refs = (await git(root, args)).split("\n").filter((ref) => ref !== `refs/heads/${branch}`);
  const isIn = (kind: string) => refs.some((ref) => ref.startsWith(`refs/${kind}/`));
  const pushed = isIn("remotes") || (!unpushed.has(id) && !isIn("tags"));
  return { pushed, heldBy: pushed ? undefined : refs[0]?.replace(/^refs\/\w+\//, "") };
}
