import { splitNul, tryGit } from "./run.ts";
import type { Repository } from "./status.ts";
import { isWipMessage, worksNamedIn } from "./wip-commit.ts";

export interface Commit {
  id: string;
  parents: string[];
  subject: string;
  /** Only a WIP commit has it: the work that it names. One of an earlier release names none. */
  works?: string[];
}

export const isWip = ({ works }: Commit): boolean => works !== undefined;

/** Newest first. A revision that does not exist gives none. */
export async function listCommits({ root }: Repository, revisions: readonly string[]): Promise<Commit[]> {
  const rows = await tryGit(root, ["log", "-z", "--no-show-signature", "--format=%H%n%P%n%s%n%B", ...revisions]);
  return splitNul(rows).map((row) => {
    const [id = "", listed = "", subject = "", ...rest] = row.split("\n");
    const [parents, message] = [listed ? listed.split(" ") : [], rest.join("\n")];
    return {
      id,
      parents,
      subject,
      ...(parents.length < 2 && isWipMessage(message) && { works: worksNamedIn(message) }),
    };
  });
}

export async function commitAt(repository: Repository, revisions: readonly string[]): Promise<string | undefined> {
  return (await listCommits(repository, ["--max-count=1", ...revisions]))[0]?.id;
}

export async function isAncestor({ root }: Repository, commit: string, of = "HEAD"): Promise<boolean> {
  return (await tryGit(root, ["merge-base", "--is-ancestor", commit, of])) !== undefined;
}

/** The handover's own commit, if one was made straight on top of `head`. */
export async function wipCommitAfter(repository: Repository, head: string): Promise<string | undefined> {
  const commits = await listCommits(repository, ["--ancestry-path", `${head}..HEAD`, "--"]);
  return commits.find((commit) => isWip(commit) && commit.parents[0]?.startsWith(head))?.id;
}

/** The commits of `head` that no other local branch holds. */
export async function onlyOn({ root }: Repository, branch: string, head: string): Promise<Set<string>> {
  const args = ["rev-list", "--max-count=1000", head, "--not", `--exclude=${branch}`, "--branches", "--"];
  return new Set((await tryGit(root, args))?.split("\n"));
}

/** Those at the tip, down to the first that does not pass. */
export function atTip(commits: readonly Commit[], passes: (commit: Commit) => boolean): Commit[] {
  const end = commits.findIndex((commit) => !passes(commit));
  return commits.slice(0, end === -1 ? undefined : end);
}
