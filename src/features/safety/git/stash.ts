import { listCommits } from "#core/git/history.ts";
import { withPrivateIndex } from "#core/git/private-index.ts";
import { gitBytes } from "#core/git/run.ts";
import type { Repository } from "#core/git/status.ts";
import { keepCommit, type Snapshot } from "./snapshot.ts";

/** Turns stashes into snapshots, with their untracked files. `which` is as git takes it; anything else means all. */
export async function keepStashes(repository: Repository, which: string, reason: string): Promise<Snapshot[]> {
  const stashes = await listCommits(repository, ["--walk-reflogs", "refs/stash", "--"]);
  const index = /^(?:stash@\{)?(\d+)\}?$/.exec(which)?.[1];
  const snapshots: Snapshot[] = [];
  for (const { id, parents } of index ? stashes.slice(Number(index), Number(index) + 1) : stashes.toReversed()) {
    const [base = "", , untracked] = parents;
    const tree = await withPrivateIndex(repository, async (run) => {
      await run(["read-tree", "--no-recurse-submodules", id]);
      const input = untracked && (await gitBytes(repository.root, ["ls-tree", "-r", "-z", untracked]));
      if (input) await run(["update-index", "-z", "--index-info"], { input });
      return run(["write-tree"]);
    });
    snapshots.push(await keepCommit(repository, tree, [base, id], reason));
  }
  return snapshots;
}
