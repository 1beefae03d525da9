// One ordinary commit in the place of the WIP commits at the tip.

import { withDocumentLock } from "#core/document/file.ts";
import { atTip, type Commit, isWip, listCommits, ownCommits } from "#core/git/history.ts";
import { commitTree, OWN_IDENTITY } from "#core/git/objects.ts";
import { treeOfSelection } from "#core/git/private-index.ts";
import { git } from "#core/git/run.ts";
import type { Selection } from "#core/git/selection.ts";
import { type GitStatus, isRepository, pathsOf, type Repository, readStatus } from "#core/git/status.ts";
import { committedPaths, obstacleToCommit } from "#core/git/wip-commit.ts";
import type { Caller } from "#core/project/caller.ts";
import { loadSettings } from "#core/project/settings.ts";
import { type KeptWork, keepWork, NOTHING_TO_COMMIT, settingsObstacle } from "../commit/keep-work.ts";
import { documentInGit, selectWork } from "../commit/select-work.ts";
import { neighboursWork } from "../save.ts";
import { type Finishing, noteProgress } from "./progress.ts";

export interface BranchWork {
  repository: Repository;
  status: GitStatus;
  tip?: Commit;
  /** What the commit will take of the working tree. */
  selection: Selection;
  files: string[];
  /** Those files, without the document. */
  uncommitted: string[];
  folded: Commit[];
  /** Why no commit will be made. */
  obstacle?: string;
}

export async function readBranchWork(
  caller: Caller & { project: Repository },
  earlier?: Finishing,
): Promise<BranchWork> {
  const repository = caller.project;
  const loaded = loadSettings(repository);
  const status = await readStatus(repository);
  const { others } = await neighboursWork(caller);
  const work = await selectWork(repository, status, loaded.settings, [], pathsOf(others));
  const selection = { ...work.selection, included: [...work.removals, ...work.selection.included] };
  const obstacle = settingsObstacle(loaded) ?? (await obstacleToCommit(repository, status));
  const [tip] = await listCommits(repository, ["--max-count=1", "HEAD", "--"]);
  const folded = obstacle ? [] : await foldable(repository, status.branch, earlier);
  const files = pathsOf(selection.included);
  const document = documentInGit(repository);
  const uncommitted = files.filter((path) => path !== document);
  return { repository, status, tip, selection, files, uncommitted, folded, obstacle };
}

/** The WIP commits that only this branch holds, and the commit of a run that did not finish. */
async function foldable(repository: Repository, branch: string | undefined, earlier?: Finishing): Promise<Commit[]> {
  const isOurs = ({ id, parents, subject }: Commit) =>
    earlier &&
    !earlier.isOver &&
    (id === earlier.commit || (parents.join() === earlier.committingOn && subject.includes(earlier.subject)));
  return branch
    ? atTip(await ownCommits(repository, branch), (commit) => isWip(commit) || Boolean(isOurs(commit)))
    : [];
}

export interface Folded {
  work: KeptWork;
  folded: Commit[];
}

/**
 * Commits on top of the WIP commits, so that the user's hooks see the message, and then moves that commit down.
 * The branch holds all of the work at every moment.
 */
export function commitAndFold(caller: Caller, finishing: Finishing): Promise<Folded> {
  const { project } = caller;
  return withDocumentLock(project, async () => {
    const loaded = loadSettings(project);
    const status = isRepository(project) && !settingsObstacle(loaded) ? await readStatus(project) : undefined;
    const beneath = status && isRepository(project) ? await foldable(project, status.branch, finishing) : [];
    const ours = beneath.find((commit) => !isWip(commit));
    const evenEmpty = beneath.length > 0 && !(ours === beneath[0] && ours?.subject.includes(finishing.subject));
    noteProgress(project, finishing, { commit: ours?.id ?? finishing.commit, committingOn: status?.head ?? "" });

    const final = { message: `${finishing.subject}\n`, evenEmpty };
    const work = await keepWork(project, loaded, {
      summary: finishing.subject,
      nextSteps: [],
      include: [],
      final,
      ...(await neighboursWork(caller)),
    });
    if (!isRepository(project) || (!work.commit && work.reason !== NOTHING_TO_COMMIT)) {
      noteProgress(project, finishing, { committingOn: undefined });
      return { work, folded: [] };
    }
    // A hook may have reworded the commit, or added to it.
    const tip = work.commit ?? (ours && beneath[0]?.id);
    const oldest = beneath.at(-1);
    const commit = tip && oldest && oldest.id !== tip ? await moveDown(project, tip, oldest.parents) : tip;
    noteProgress(project, finishing, { commit: commit ?? finishing.commit, committingOn: undefined });
    const files = commit ? (await committedPaths(project.root, commit)).length : 0;
    return { work: commit ? { ...work, commit, reason: undefined, files } : work, folded: beneath.filter(isWip) };
  });
}

async function moveDown({ root }: Repository, tip: string, parents: readonly string[]): Promise<string> {
  const message = await git(root, ["log", "-1", "--no-show-signature", "--format=%B", tip, "--"]);
  const commit = await commitTree(root, `${tip}^{tree}`, parents, message);
  // "commit", so that the reflog shows it as made in this clone.
  await git(root, ["update-ref", "-m", `commit (done): ${message.split("\n")[0]}`, "HEAD", commit, tip]);
  return commit;
}

/** The WIP commits of this branch that stay: under the user's own, pushed, or held by another branch. */
export async function wipLeft(
  repository: Repository,
  shared: readonly string[],
  folded: readonly Commit[] = [],
): Promise<Commit[]> {
  const commits = await listCommits(repository, ["--max-count=1000", "HEAD", "--not", ...shared, "--"]);
  return commits.filter((commit) => isWip(commit) && !folded.some(({ id }) => id === commit.id));
}

/** A commit of what `done` would commit, that no branch holds. */
export async function trialCommit({ repository, status, selection }: BranchWork): Promise<string> {
  const tree = await treeOfSelection(repository, status, selection);
  const parents = status.head ? ["-p", status.head] : [];
  return git(repository.root, ["commit-tree", "--no-gpg-sign", "-m", "trial", ...parents, tree], { env: OWN_IDENTITY });
}
