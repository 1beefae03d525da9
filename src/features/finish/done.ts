import { describeEntry } from "#core/document/describe.ts";
import { readDocumentText } from "#core/document/file.ts";
import { DONE_PREFIX } from "#core/document/generations.ts";
import { type DocumentView, viewDocument, type WorkState } from "#core/document/view.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { requireBranch, requireUnmoved } from "#core/git/branch.ts";
import { currentBranch, headCommit } from "#core/git/head.ts";
import { type Commit, isWip } from "#core/git/history.ts";
import { git } from "#core/git/run.ts";
import { isRepository, requireRepository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import { documentName, type Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { shellWord } from "#core/shell/word.ts";
import { present } from "#core/text/text.ts";
import {
  hasReadOnlyGit,
  type KeptWork,
  keptNothing,
  NO_REPOSITORY,
  NOTHING_TO_COMMIT,
  settingsObstacle,
} from "#features/handover/commit/keep-work.ts";
import { refuseTrackedDocument } from "#features/handover/local-document.ts";
import { type Saved, save } from "#features/handover/save.ts";
import { snapshotNow } from "#features/safety/snapshots.ts";
import { archive } from "./archive.ts";
import { type BranchWork, trialCommit } from "./branch-work.ts";
import { commitWork } from "./commit.ts";
import { type DoneOptions, type Plan, planDone } from "./plan.ts";
import { type Finishing, noteProgress, withFinishingLock } from "./progress.ts";
import { findRoute, type Shipped, type Shipping } from "./route.ts";
import { type Confirm, type Settled, settle } from "./settle.ts";
import { readSituation } from "./situation.ts";
import { requireVerifiable, runVerification, verificationCommand } from "./verify.ts";

/** What ending the work did, or in a dry run would do. */
export interface Done extends Shipped, Partial<Pick<Settled, "squashed" | "canSquash" | "alsoOn" | "doubt">> {
  dryRun: boolean;
  /** False where the work had ended before, and was only pushed or merged. */
  ended: boolean;
  subject: string;
  archived: WorkState;
  openTasks: string[];
  openSuppressions: string[];
  /** Of a review of the code, which ends with the work. */
  openFindings: string[];
  job?: Finishing["job"];
  verified?: string;
  /** The WIP commits that the commit replaces. */
  folded: Commit[];
  /** Work that was uncommitted. The commit takes it, unless the work had ended before. */
  uncommitted: string[];
  /** Git or a hook did not take the commit. */
  isRefused?: boolean;
  /** WIP commits of the branch that stay. */
  beneath: Commit[];
  work: KeptWork;
  undo?: string;
  saved?: Saved;
}

/** Ends the caller's work. Its state goes to the ledger, where `recall` finds it, and knowledge stays. */
export function done(
  caller: Caller,
  options: DoneOptions,
  contributors: Contributors,
  confirm?: Confirm,
): Promise<Done> {
  const { project } = caller;
  if (options.pr && options.merge) throw new HandoverError("Give pr or merge, not both.");
  if (options.update && !options.pr) throw new HandoverError("--update goes with --pr.");
  if (options.squash) requireRepository(project, "--squash");
  const began = currentBranch(project);
  return withFinishingLock(project, async () => {
    if (isRepository(project) && loadSettings(project).settings.document === "local")
      await refuseTrackedDocument(project);
    const situation = await readSituation(caller, options, contributors);
    requireBranch(project, began, UNCHANGED);
    const plan = planDone(situation, options);
    const command = options.verify ? verificationCommand(plan.view) : undefined;
    const steps = await prepare(plan, options, confirm).catch(explain(UNCHANGED));
    if (options.dryRun) return preview(plan, steps, command);

    if (plan.archive) await Promise.all(contributors.map((each) => each.beforeDone?.(caller, plan.work)));
    if (command) steps.verified = await verify(project, plan).catch(explain(UNCHANGED));
    if (plan.branch) await requireUnmoved(plan.branch.repository, plan.branch.status).catch(explain(UNCHANGED));
    return carryOut(caller, plan, steps, contributors);
  });
}

const UNCHANGED = "Nothing was changed.";
const AGAIN = "Run the same `done` again, and it goes on from here.";

interface Steps {
  /** Absent without a repository. */
  settled?: Settled;
  shipping?: Shipping;
  /** A commit with the files that passed the verification. */
  verified?: string;
}

/** Checks all that can be known beforehand. */
async function prepare(plan: Plan, options: DoneOptions, confirm?: Confirm): Promise<Steps> {
  if (options.verify) requireVerifiable(plan);
  const route = await findRoute(plan, options);
  return {
    shipping: route.shipping,
    settled: plan.branch && (await settle(plan, plan.branch, route, options, confirm)),
  };
}

async function verify(project: Project, plan: Plan): Promise<string | undefined> {
  const { branch, commits, finishing } = plan;
  const commit = branch && (commits ? await trialCommit(branch) : branch.status.head);
  finishing.verified = await runVerification(project, plan);
  return commit;
}

const explain =
  (more: string) =>
  (error: unknown): never => {
    throw error instanceof HandoverError ? new HandoverError(`${error.message}\n${more}`) : error;
  };

function outline(
  { finishing, commits, branch }: Plan,
  view: DocumentView | undefined,
): Omit<Done, "dryRun" | "folded" | "beneath" | "work"> {
  const { subject, archived, openTasks, job, verified } = finishing;
  return {
    ended: commits,
    subject,
    archived,
    openTasks,
    openSuppressions: (view?.suppressed ?? []).map(describeEntry),
    openFindings: finishing.findings ?? [],
    job,
    verified,
    uncommitted: branch?.uncommitted ?? [],
  };
}

function historyOf(settled?: Settled, isCommitted = true): Pick<Done, "folded" | "beneath"> & Partial<Done> {
  const { replaced = [], staying = [], squashed, canSquash, alsoOn, doubt } = settled ?? {};
  const rewritten = isCommitted ? { folded: replaced.filter(isWip), squashed, alsoOn } : { folded: [] };
  return { ...rewritten, beneath: staying, canSquash, doubt };
}

async function preview(plan: Plan, { settled, shipping }: Steps, command?: string): Promise<Done> {
  const { branch, view, finishing } = plan;
  finishing.verified = command ?? finishing.verified;
  const reason = branch ? branch.obstacle : NO_REPOSITORY;
  return {
    ...outline(plan, view),
    ...historyOf(settled),
    dryRun: true,
    work: { reason, files: branch?.files.length ?? 0, leftOut: branch?.selection.leftOut ?? [] },
    ...(await shipping?.preview()),
  };
}

/** Each step can be taken again, and the next `done` finds in the record which are left. */
async function carryOut(caller: Caller, plan: Plan, steps: Steps, contributors: Contributors): Promise<Done> {
  const { project } = caller;
  const { finishing, branch } = plan;
  const { settled, shipping, verified } = steps;
  const rewrites = plan.commits || Boolean(settled?.replaced.length);
  if (branch && rewrites && !finishing.before) finishing.before = await keepPresent(branch, plan.save);
  const saved = await endWork(caller, plan, contributors);
  const work =
    branch && settled && rewrites
      ? await commitWork(caller, plan, branch, settled, verified)
      : keptNothing(branch ? NOTHING_TO_COMMIT : NO_REPOSITORY);

  const isRefused = Boolean(branch && !branch.obstacle && !work.commit && work.reason !== NOTHING_TO_COMMIT);
  if (isRefused && shipping)
    throw new HandoverError(`The work has ended, but there is no commit: ${work.reason}.\n${AGAIN}`);
  const undo = currentBranch(project) === branch?.status.branch ? undoCommand(project, finishing, work) : undefined;
  const committed = work.commit && `The work is committed as ${work.commit.slice(0, 7)} on ${branch?.status.branch}.`;
  const shipped =
    branch &&
    shipping &&
    (await ship(branch, shipping, work.commit).catch(explain(present(committed, AGAIN).join(" "))));
  noteProgress(project, finishing, {
    isOver:
      work.commit !== undefined ||
      !branch ||
      work.reason === NOTHING_TO_COMMIT ||
      Boolean(settingsObstacle(loadSettings(project))),
  });
  return {
    ...outline(plan, saved ? viewDocument(saved.merged.document) : plan.view),
    ...historyOf(settled, work.commit !== undefined),
    dryRun: false,
    isRefused,
    work,
    undo,
    saved,
    ...shipped,
  };
}

async function keepPresent({ repository, status }: BranchWork, isSaving: boolean): Promise<Finishing["before"]> {
  if (loadSettings(repository).settings.git === "off" || hasReadOnlyGit(repository)) return undefined;
  const { snapshot } = await snapshotNow(repository, "before done");
  return {
    head: status.head,
    snapshot: snapshot.id,
    hasDocument: isSaving && readDocumentText(repository) !== undefined,
  };
}

async function endWork(caller: Caller, plan: Plan, contributors: Contributors): Promise<Saved | undefined> {
  const { finishing, work, branch } = plan;
  if (plan.archive) {
    if (branch) await requireUnmoved(branch.repository, branch.status).catch(explain(UNCHANGED));
    await archive(caller, plan.archive, finishing.summary);
    noteProgress(caller.project, finishing);
  }
  if (!plan.save) return undefined;
  const change = {
    summary: DONE_PREFIX + (finishing.summary ?? "the work is finished"),
    work: work.place || work.job ? work.id : "new",
  };
  return save(caller, change, contributors, { ends: true, commit: false, branch: branch?.status.branch });
}

/** Exactly the commit that was made, or that was there. A post-commit hook may have reworded it. */
async function ship({ repository, status }: BranchWork, shipping: Shipping, made = status.head): Promise<Shipped> {
  const tip = await headCommit(repository);
  const isReworded = tip && made && tip !== made && (await isSameChange(repository.root, tip, made));
  const head = isReworded ? tip : made;
  await requireUnmoved(repository, { branch: status.branch, head });
  if (!head) throw new HandoverError("The branch has no commit.");
  return shipping.ship(head);
}

async function isSameChange(root: string, ...commits: [string, string]): Promise<boolean> {
  const [one, other] = await Promise.all(commits.map((id) => git(root, ["rev-parse", `${id}^{tree}`, `${id}^@`])));
  return one === other;
}

/** It puts the branch and the document back, and changes no other file. */
function undoCommand(project: Project, { before }: Finishing, { commit }: KeptWork): string | undefined {
  if (!before) return undefined;
  const { head, snapshot, hasDocument } = before;
  const steps = present(
    commit && (head ? `git reset -q ${head.slice(0, 12)}` : "git update-ref -d HEAD"),
    hasDocument && `git restore --source=${snapshot} ${shellWord(`:/${documentName(project)}`)}`,
  );
  return steps.join(" && ") || undefined;
}
