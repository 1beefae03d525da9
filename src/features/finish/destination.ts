// Where `--pr` pushes, and which repository and branch its pull request is for.

import { type Connection, connect } from "#core/forge/connect.ts";
import { type PushTarget, pushTargetOf } from "#core/git/push-target.ts";
import { needsRemote, type Remote, readRemoteConfig, withoutPassword } from "#core/git/remote.ts";
import type { Repository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { shortHash } from "#core/platform/hash.ts";
import { shellWord } from "#core/shell/word.ts";
import { findBase, requireBase } from "./base.ts";
import type { BranchWork } from "./branch-work.ts";
import { remoteTip } from "./push.ts";

export interface Destination {
  /** The branch's name in this clone. */
  branch: string;
  push: PushTarget;
  connection: Connection;
  base: string;
  /** The ref that the upstream's base is fetched into. */
  baseRef: string;
  /** That base for a reader, such as `origin/main`. */
  baseName: string;
  /** Whether the clone has a remote for the upstream, so that the user's own fetches keep `baseRef` fresh. */
  hasRemote: boolean;
}

export async function findDestination(
  { repository, status }: BranchWork,
  branch: string,
  { base: wanted, dryRun }: { base?: string; dryRun?: boolean },
): Promise<Destination> {
  const config = await readRemoteConfig(repository);
  const push = pushTargetOf(config, branch);
  if (!push) throw needsRemote("`done --pr`");
  const connection = await connectFor(repository, push.remote, wanted, dryRun);
  const { remote, name, defaultBranch, isForked } = connection.upstream;
  const base = requireBase(await findBase(repository, remote, wanted, defaultBranch), "--pr");

  if (branch === base)
    throw new HandoverError(
      `This is ${base} itself, and a pull request needs a branch. \`git switch -c NAME${status.upstream ? ` && git branch -f ${shellWord(base)} ${shellWord(status.upstream.name)}` : ""}\` moves the work to one.`,
    );
  if (!isForked && push.branch !== branch && [base, defaultBranch].includes(push.branch)) {
    const mend = config.getAll(`remote.${push.remote.name}.push`).length
      ? `Change remote.${push.remote.name}.push in git's settings.`
      : `After \`git branch --unset-upstream ${shellWord(branch)}\` it goes under its own name.`;
    throw new HandoverError(
      `Git is set to push ${branch} straight onto ${push.branch} of ${withoutPassword(push.remote.name)}, and a pull request needs a branch of its own. ${mend}`,
    );
  }

  const hasRemote = config.remotes.some((each) => each.name === remote.name);
  const baseRef = hasRemote ? `refs/remotes/${remote.name}/${base}` : privateRef(remote.url, base);
  const baseName = hasRemote ? `${remote.name}/${base}` : `${base} of ${name ?? withoutPassword(remote.url)}`;
  return { branch, push, connection, base, baseRef, baseName, hasRemote };
}

/** A base that the upstream lacks is a branch of the fork, so the pull request stays there. */
async function connectFor(
  repository: Repository,
  remote: Remote,
  base?: string,
  dryRun?: boolean,
): Promise<Connection> {
  const connection = await connect(repository, remote, { isPushing: true, dryRun });
  const { isForked, remote: upstream } = connection.upstream;
  if (!base || !isForked) return connection;
  const listed = await remoteTip(repository, upstream.name, base);
  return listed === "" ? connect(repository, remote, { isPushing: true, staysInFork: true, dryRun }) : connection;
}

/** No remote is added to the user's clone. */
function privateRef(url: string, base: string): string {
  return `refs/handover-upstream/${shortHash(withoutPassword(url))}/${base}`;
}
