import { withDocumentLock } from "#core/document/file.ts";
import { atTip, type Commit, isWip, listCommits, ownCommits } from "#core/git/history.ts";
import { RESET_PATHS } from "#core/git/private-index.ts";
import { git, joinNul, splitNul } from "#core/git/run.ts";
import { type GitStatus, pathsOf, type Repository, readStatus, requireRepository } from "#core/git/status.ts";
import { obstacleToCommit, syncIndex } from "#core/git/wip-commit.ts";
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
  return withDocumentLock(project, async () => {
    await syncIndex(repository);
    const status = await readStatus(repository);
    const obstacle = await obstacleToCommit(repository, status);
    if (obstacle) throw new HandoverError(`Nothing was folded, because ${obstacle}.`);

    const unpushed = await ownCommits(repository, status.branch ?? "");
    const folded = atTip(unpushed, isWip);
    const buried = unpushed.slice(folded.length).filter(isWip);
    const oldest = folded.at(-1);
    if (!oldest) return { folded, buried, ...(await holderOfTip(repository, status)) };

    const { snapshot } = await snapshotNow(repository, "before unwip", status);
    await foldBack(repository, status, folded);
    return { folded, buried, ...(await holderOfTip(repository, status)), pushed: false, snapshot: snapshot.id };
  });
}

/** Unstages what the commits held, and leaves what the user has staged since. Cut short, it leaves the work staged. */
async function foldBack(repository: Repository, { head = "", dirty }: GitStatus, folded: Commit[]): Promise<void> {
  const { root } = repository;
  const base = folded.at(-1)?.parents[0];
  await git(root, ["update-ref", "-m", "unwip", ...(base ? ["HEAD", base] : ["-d", "HEAD"]), head]);
  const args = ["diff", "--cached", "--no-renames", "--ignore-submodules=none", "--name-only", "-z"];
  const usersOwn = new Set(pathsOf(dirty.filter(({ staged }) => staged !== ".")));
  const paths = splitNul(await git(root, args)).filter((path) => !usersOwn.has(path));
  if (paths.length > 0) await git(root, RESET_PATHS, { input: joinNul(paths) });
  await orLog("noting what is work", () => relist(repository, { work: paths }));
}

async function holderOfTip(
  repository: Repository,
  { branch }: GitStatus,
): Promise<Pick<Unwipped, "pushed" | "heldBy">> {
  const [tip] = await listCommits(repository, ["--max-count=1", "HEAD", "--"]);
  if (!tip || !isWip(tip)) return { pushed: false };
  const holders = ["refs/heads", "refs/tags", "refs/remotes"];
  const args = ["for-each-ref", "--format=%(refname)", `--contains=${tip.id}`, ...holders];
  const refs = (await git(repository.root, args)).split("\n").filter((ref) => ref !== `refs/heads/${branch}`);
  const pushed = refs.some((ref) => ref.startsWith("refs/remotes/"));
  return { pushed, heldBy: pushed ? undefined : refs[0]?.replace(/^refs\/\w+\//, "") };
}
