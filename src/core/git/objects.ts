import { git, gitBytes, isUnwatched, splitNul, tryGit } from "./run.ts";

/** For commits that are Handover's own: they need no identity of the user's. */
export const OWN_IDENTITY = {
  GIT_AUTHOR_NAME: "Handover",
  GIT_AUTHOR_EMAIL: "handover@localhost",
  GIT_COMMITTER_NAME: "Handover",
  GIT_COMMITTER_EMAIL: "handover@localhost",
};

/** A commit in the user's name, and signed if theirs are. No branch moves. */
export async function commitTree(
  root: string,
  tree: string,
  parents: readonly string[],
  message: string,
): Promise<string> {
  const signs = (await tryGit(root, ["config", "--type=bool", "commit.gpgSign"])) === "true";
  const args = ["commit-tree", signs ? "--gpg-sign" : "--no-gpg-sign", ...parents.flatMap((id) => ["-p", id]), tree];
  return git(root, args, { input: `${message.trimEnd()}\n`, detached: signs && isUnwatched() });
}

/** A commit that is only there to be compared or merged. */
export function looseCommit(root: string, tree: string, parents: readonly string[]): Promise<string> {
  const args = ["commit-tree", "--no-gpg-sign", "-m", "trial", ...parents.flatMap((id) => ["-p", id]), tree];
  return git(root, args, { env: OWN_IDENTITY });
}

/** The files in which two commits or trees differ. One that is absent is empty. */
export async function changedPaths(root: string, from: string | undefined, to: string | undefined): Promise<string[]> {
  const empty = from && to ? "" : await git(root, ["mktree"]);
  return splitNul(await git(root, ["diff-tree", "-r", "--name-only", "-z", from ?? empty, to ?? empty, "--"]));
}

/** The contents of `COMMIT:PATH` names or of ids, by one process. */
export async function readBlobs(root: string, names: readonly string[]): Promise<(Buffer | undefined)[]> {
  if (names.length === 0) return [];
  return splitBatch(await gitBytes(root, ["cat-file", "--batch"], { input: `${names.join("\n")}\n` }), names.length);
}

/** Takes the output of `git cat-file --batch` apart. */
export function splitBatch(output: Buffer, amount: number): (Buffer | undefined)[] {
  let at = 0;
  return Array.from({ length: amount }, () => {
    const start = output.indexOf("\n", at) + 1;
    const size = /^\w+ \w+ (\d+)\n/.exec(output.toString("latin1", at, start))?.[1];
    at = size ? start + Number(size) + 1 : start;
    return size ? output.subarray(start, at - 1) : undefined;
  });
}
