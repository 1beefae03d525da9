import { isAncestor } from "#core/git/history.ts";
import type { PushTarget } from "#core/git/push-target.ts";
import { overNetwork, PUSH_ONE, pushUrls, readRemoteConfig, withoutPassword } from "#core/git/remote.ts";
import { git, tryGit } from "#core/git/run.ts";
import type { Repository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import { MINUTE } from "#core/text/units.ts";

/** Pushes exactly this commit, whatever `branch` holds by now, and never by force. */
export async function pushCommit(
  repository: Repository,
  commit: string,
  branch: string,
  target: PushTarget,
): Promise<void> {
  // An empty source would delete the remote's branch.
  if (!/^[0-9a-f]{40,}$/.test(commit)) throw new HandoverError(`${branch} has no commit to push.`);
  await git(repository.root, [...PUSH_ONE, target.remote.name, `${commit}:refs/heads/${target.branch}`], {
    ...overNetwork(),
    hooks: true,
    timeout: 30 * MINUTE,
  });
  await orLog("setting the branch's upstream", () => trackIfNew(repository, branch, target));
}

/** What `--set-upstream` does, which git ignores when it is given a commit. */
async function trackIfNew(repository: Repository, branch: string, target: PushTarget): Promise<void> {
  const { get, remotes } = await readRemoteConfig(repository);
  if (get(`branch.${branch}.merge`) || !remotes.some(({ name }) => name === target.remote.name)) return;
  await git(repository.root, ["config", `branch.${branch}.remote`, target.remote.name]);
  await git(repository.root, ["config", `branch.${branch}.merge`, `refs/heads/${target.branch}`]);
}

/** Stops before anything has changed, where the remote would refuse the push. One that doesn't answer may still take it. */
export async function requirePushable(
  repository: Repository,
  head: string,
  { remote, branch }: PushTarget,
): Promise<void> {
  const [url = remote.name] = await pushUrls(repository, remote);
  const tip = await remoteTip(repository, url, branch);
  if (tip && !(await isAncestor(repository, tip, head)))
    throw new HandoverError(
      `${branch} of ${withoutPassword(remote.name)} has commits that this branch lacks, and nothing is pushed by force. Pull them first. After a rebase, push with --force-with-lease yourself.`,
    );
}

/** Empty if the remote has no such branch, and `undefined` if it doesn't answer. */
export async function remoteTip({ root }: Repository, remote: string, branch: string): Promise<string | undefined> {
  const ref = `refs/heads/${branch}`;
  const listed = await tryGit(root, ["ls-remote", "--heads", "--", remote, ref], { ...overNetwork(), timeout: MINUTE });
  return (
    listed &&
    (listed
      .split("\n")
      .find((row) => row.endsWith(`\t${ref}`))
      ?.split("\t")[0] ??
      "")
  );
}
