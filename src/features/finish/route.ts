// Where the commit goes: nowhere, to a forge, or into the base.

import { findRemote } from "#core/git/remote.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { present } from "#core/text/text.ts";
import { findBase, requireBase } from "./base.ts";
import type { BranchWork } from "./branch-work.ts";
import { findDestination } from "./destination.ts";
import type { DoneOptions, Plan } from "./plan.ts";
import { type Landed, toBase } from "./to-base.ts";
import { type Pull, toForge } from "./to-forge.ts";
import type { Tidied } from "./worktree.ts";

export interface Shipped {
  pullRequest?: Pull;
  merged?: Landed;
  worktree?: Tidied;
}

/** Where the commit goes. Making one checks all that can be known beforehand. */
export interface Shipping {
  preview(): Promise<Shipped>;
  /** `commit` is the one that was made and checked. */
  ship(commit: string): Promise<Shipped>;
}

export interface Route {
  /** Revisions whose commits the destination already has. */
  shared: string[];
  /** The local branch that `--merge` moves. */
  base?: string;
  shipping?: Shipping;
}

export async function findRoute(plan: Plan, options: DoneOptions): Promise<Route> {
  const { branch: work, finishing } = plan;
  const flag = options.pr ? "--pr" : options.merge && "--merge";
  if (!work) {
    if (flag) throw new HandoverError(`${flag} needs a git repository.`);
    return { shared: [] };
  }
  const { status, obstacle, uncommitted } = work;
  const wanted = options.base ?? finishing.job?.base;
  if (!flag) return { shared: (await findLocalBase(work, wanted)).shared };

  const { branch } = status;
  if (!branch || status.operation || (obstacle && uncommitted.length > 0))
    throw new HandoverError(`${flag} needs the work committed on a branch, and ${obstacle}.`);
  if (options.pr) {
    const destination = await findDestination(work, branch, { base: wanted, dryRun: options.dryRun });
    // A pull request shows all that the upstream's base lacks.
    const shared = ["--ignore-missing", destination.baseRef];
    return { shared, shipping: await toForge(plan, work, destination, options) };
  }
  const { base, shared } = await findLocalBase(work, wanted);
  return { shared, base, shipping: await toBase(plan, work, branch, requireBase(base, flag)) };
}

/** Without `--pr`, no forge is asked. */
async function findLocalBase({ repository, status }: BranchWork, wanted: string | undefined) {
  const remote = await findRemote(repository, status.branch);
  const base = await findBase(repository, remote, wanted);
  const shared = present(
    "--ignore-missing",
    base && base !== status.branch && `refs/heads/${base}`,
    base && remote && `refs/remotes/${remote.name}/${base}`,
  );
  return { base, shared };
}
