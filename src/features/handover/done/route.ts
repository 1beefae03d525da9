// Where the commit goes: nowhere, to a forge, or into the base.

import { findRemote } from "#core/git/remote.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { present } from "#core/text/text.ts";
import { findBase } from "./base.ts";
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
  ship(): Promise<Shipped>;
}

export interface Route {
  /** Revisions whose commits are not this branch's. */
  shared: string[];
  shipping?: Shipping;
}

export async function findRoute(plan: Plan, options: DoneOptions): Promise<Route> {
  const { branch: work, finishing } = plan;
  const flag = options.pr ? "--pr" : options.merge && "--merge";
  if (!work) {
    if (flag) throw new HandoverError(`${flag} needs a git repository.`);
    return { shared: [] };
  }
  const { repository, status, obstacle, uncommitted } = work;
  const remote = await findRemote(repository, status.branch);
  const base = await findBase(repository, remote, options.base ?? finishing.job?.base);
  // A pull request shows all that the remote's base lacks.
  const local = base && base !== status.branch && !options.pr ? [`refs/heads/${base}`] : [];
  const shared = ["--ignore-missing", ...local, ...present(base && remote && `refs/remotes/${remote.name}/${base}`)];
  if (!flag) return { shared };

  if (!status.branch || status.operation || (obstacle && uncommitted.length > 0))
    throw new HandoverError(`${flag} needs the work committed on a branch, and ${obstacle}.`);
  if (!base) throw new HandoverError(`${flag} can't tell the base: there is no main or master. --base NAME gives it.`);
  const shipping = options.pr
    ? await toForge(plan, work, status.branch, base, options)
    : await toBase(plan, work, status.branch, base);
  return { shared, shipping };
}
