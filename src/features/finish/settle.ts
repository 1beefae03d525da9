// Settles what becomes of the branch's commits, and stops or asks where one would travel that should not.

import { type Commit, listCommits } from "#core/git/history.ts";
import { tryGit } from "#core/git/run.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { count, lines, present } from "#core/text/text.ts";
import { type BranchWork, MAX_COMMITS } from "./branch-work.ts";
import { type Fold, foldableAtFork, foldBranch, foldTip, obstacleToSquash, ownedBy, type Range } from "./fold.ts";
import type { DoneOptions, Plan } from "./plan.ts";
import { nameCommits } from "./report.ts";

export interface Settled extends Fold {
  /** The user's own commits among those replaced. */
  squashed: Commit[];
  /** `--squash` would leave no WIP commit. */
  canSquash: boolean;
  /** Other local branches that hold a replaced commit. `before` is where one would be without them. */
  alsoOn: { branch: string; before?: string }[];
  /** This work's WIP commits that the base holds already, so that a merge leaves them. */
  inBase: Commit[];
  doubt?: string;
}

/** Asks a person at a terminal whether to squash. */
export type Confirm = (question: string) => Promise<boolean>;

export async function settle(
  { ownerOf, isAttended, commits: isCommitting }: Plan,
  work: BranchWork,
  { shared, base }: { shared: readonly string[]; base?: string },
  options: DoneOptions,
  confirm?: Confirm,
): Promise<Settled> {
  const { branch } = work.status;
  const range = await readRange(work, shared, Boolean(options.merge));
  const obstacle = work.obstacle ? { cause: work.obstacle, commits: [] } : obstacleToSquash(work, ownerOf, range);
  if (options.squash && obstacle) {
    const named = obstacle.commits.length > 0 ? `: ${nameCommits(obstacle.commits)}` : "";
    throw new HandoverError(`The branch can't be made one commit, because ${obstacle.cause}${named}.`);
  }
  const atTip = foldTip(isCommitting ? work : { ...work, line: [] }, ownerOf, range);
  const travels = Boolean(options.pr || (options.merge && branch !== base));
  const [others, ended] = [ownedBy(atTip.staying, ownerOf, "other"), ownedBy(atTip.staying, ownerOf, "ended")];
  if (travels) await refuseOthers(work, others, options, UNFINISHED);
  if (travels && options.squash === undefined)
    await refuseOthers(
      work,
      ended,
      options,
      `That work has ended. --no-squash sends them as they are${obstacle ? "" : ", and --squash makes the whole branch one commit"}.`,
    );

  const canSquash = !obstacle && atTip.staying.length > 0;
  const isOffered = travels && canSquash && options.squash === undefined && !options.dryRun;
  const squashes = options.squash || (isOffered && (await offer(atTip.staying, isAttended, confirm)));
  const isOneCommit = !isCommitting && !options.summary && range.commits.length === 1 && atTip.staying.length === 0;
  const fold = squashes && !isOneCommit ? foldBranch(work, ownerOf, range) : atTip;
  return {
    ...fold,
    squashed: ownedBy(fold.replaced, ownerOf, "user"),
    canSquash: canSquash && !squashes,
    alsoOn: await holdersOf(work, fold),
    inBase: range.isMerging ? foldableAtFork(work, ownerOf, { ...range, isMerging: false }) : [],
    doubt: work.unpublished.doubt,
  };
}

async function readRange(
  { repository, status }: BranchWork,
  shared: readonly string[],
  isMerging: boolean,
): Promise<Range> {
  if (!status.head) return { commits: [], forks: [], isMerging };
  const commits = await listCommits(repository, [MAX_COMMITS, "--topo-order", status.head, "--not", ...shared, "--"]);
  const ids = new Set(commits.map(({ id }) => id));
  const border = commits.flatMap(({ parents }) => parents.filter((id) => !ids.has(id)));
  // After a merge from the base, only the newer of two points on it counts.
  const args = ["merge-base", "--independent", ...border];
  const forks = border.length > 1 ? ((await tryGit(repository.root, args))?.split("\n") ?? []) : border;
  return { commits, forks: commits.length > 0 ? forks : [status.head], isMerging };
}

const UNFINISHED =
  "Finish that work first, or give --base NAME if this branch was made from its branch. Plain `handover done` commits this work alone.";

async function refuseOthers(
  { repository, status }: BranchWork,
  others: readonly Commit[],
  { pr }: DoneOptions,
  advice: string,
): Promise<void> {
  // What the user has pushed to this branch themselves is there already.
  const args = ["--no-walk=unsorted", ...others.map(({ id }) => id), "--not", `--remotes=*/${status.branch}`, "--"];
  const lacking =
    pr && others.length > 0 ? new Set((await listCommits(repository, args)).map(({ id }) => id)) : undefined;
  const going = others.filter(({ id }) => lacking?.has(id) ?? true);
  if (going.length === 0) return;
  const ids = [...new Set(going.flatMap(({ works = [] }) => works))];
  throw new HandoverError(
    lines(
      `${count(going.length, "WIP commit")} of other work (${ids.join(", ")}) would be ${pr ? "pushed" : "merged"} too: ${nameCommits(going)}.`,
      advice,
    ),
  );
}

async function offer(buried: readonly Commit[], isAttended: boolean, confirm?: Confirm): Promise<boolean> {
  const news = `${count(buried.length, "WIP commit lies", "WIP commits lie")} under your own commits and would go along, next steps included: ${nameCommits(buried)}.`;
  if (confirm) return confirm(`${news}\nMake the whole branch one commit, with your subjects in its body?`);
  if (!isAttended) return false;
  throw new HandoverError(
    `${news}\nThe user chooses: --squash (squash: true) makes the whole branch one commit, with their subjects in its body, and --no-squash (squash: false) sends it as it is.`,
  );
}

async function holdersOf(
  { repository, status, alone }: BranchWork,
  { replaced, parents }: Fold,
): Promise<Settled["alsoOn"]> {
  const held = replaced.filter(({ id }) => !alone.has(id));
  if (held.length === 0) return [];
  const args = [
    "for-each-ref",
    "--format=%(objectname) %(refname:lstrip=2)",
    ...held.map(({ id }) => `--contains=${id}`),
  ];
  const rows = present(...((await tryGit(repository.root, [...args, "refs/heads"])) ?? "").split("\n"));
  const isAllWip = held.every(({ works }) => works);
  return rows
    .map((row) => row.split(" "))
    .flatMap(([tip, branch = ""]) =>
      branch === status.branch
        ? []
        : { branch, before: isAllWip && held.some(({ id }) => id === tip) ? parents?.[0] : undefined },
    );
}
