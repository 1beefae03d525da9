import { type Commit, isWip, listCommits } from "../../git/history.ts";
import { git } from "../../git/run.ts";
import { readStatus, requireRepository } from "../../git/status.ts";
import { obstacleToCommit } from "../../git/wip-commit.ts";
import { HandoverError } from "../../platform/errors.ts";
import type { Project } from "../../platform/project.ts";
import { withDocumentLock } from "../document-file.ts";
import { snapshotNow } from "./snapshots.ts";

export interface Unwipped {
  folded: Commit[];
  /** Unpushed WIP commits under other commits. Folding them would rewrite those. */
  buried: Commit[];
  /** The tip is a WIP commit that a remote has. */
  pushed: boolean;
  snapshot?: string;
}

/** Takes the unpushed WIP commits off the tip of the branch. No file changes. */
export function unwip(project: Project): Promise<Unwipped> {
  const repository = requireRepository(project, "unwip");
  return withDocumentLock(project, async () => {
    const status = await readStatus(repository);
    const obstacle = await obstacleToCommit(repository, status);
    if (obstacle) throw new HandoverError(`Nothing was folded, because ${obstacle}.`);

    const unpushed = await listCommits(repository, [
      "--first-parent",
      "--max-count=1000",
      "HEAD",
      "--not",
      "--remotes",
      "--",
    ]);
    const firstOther = unpushed.findIndex((commit) => !isWip(commit));
    const folded = firstOther === -1 ? unpushed : unpushed.slice(0, firstOther);
    const buried = unpushed.slice(folded.length).filter(isWip);
    const oldest = folded.at(-1);
    if (!oldest)
      return { folded, buried, pushed: (await listCommits(repository, ["--max-count=1", "HEAD", "--"])).some(isWip) };

    const { snapshot } = await snapshotNow(repository, "before unwip", status);
    const [base] = oldest.parents;
    if (!base) await git(project.root, ["update-ref", "-d", "HEAD"]);
    await git(project.root, base ? ["reset", "--quiet", "--mixed", base] : ["read-tree", "--empty"]);
    return { folded, buried, pushed: false, snapshot: snapshot.id };
  });
}
