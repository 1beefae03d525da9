// The steps of `done` that change something.

import { readDocumentText } from "#core/document/file.ts";
import { DONE_PREFIX } from "#core/document/generations.ts";
import { viewDocument } from "#core/document/view.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { Moved, requireUnmoved } from "#core/git/branch.ts";
import { currentBranch } from "#core/git/head.ts";
import { listCommits } from "#core/git/history.ts";
import { resolveCommit } from "#core/git/run.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import { documentName, type Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { shellWord } from "#core/shell/word.ts";
import { listSome, present } from "#core/text/text.ts";
import {
  hasReadOnlyGit,
  type KeptWork,
  keptNothing,
  NO_REPOSITORY,
  NOTHING_TO_COMMIT,
  settingsObstacle,
} from "#features/handover/commit/keep-work.ts";
import { type Saved, save } from "#features/handover/save.ts";
import { snapshotNow } from "#features/safety/snapshots.ts";
import { archive } from "./archive.ts";
import type { BranchWork } from "./branch-work.ts";
import { commitWork } from "./commit.ts";
import { type Done, explain, historyOf, outline, UNCHANGED } from "./outcome.ts";
import type { Plan } from "./plan.ts";
import { type Finishing, noteProgress } from "./progress.ts";
import type { Shipped, Shipping } from "./route.ts";
import type { Settled } from "./settle.ts";
import { changesBetween } from "./verify.ts";

export interface Steps {
  /** Absent without a repository. */
  settled?: Settled;
  shipping?: Shipping;
  /** A commit with the files that passed the verification. */
  verified?: string;
}

/** Each step can be taken again, and the next `done` finds in the record which are left. */
export async function carryOut(caller: Caller, plan: Plan, steps: Steps, contributors: Contributors): Promise<Done> {
  const { project } = caller;
  const { finishing, branch } = plan;
  const { settled, shipping, verified } = steps;
  const rewrites = plan.commits || Boolean(settled?.replaced.length);
  if (branch && rewrites) finishing.before = await keepPresent(branch, plan);
  const saved = await endWork(caller, plan, contributors);
  const work =
    branch && settled && rewrites
      ? await commitWork(caller, plan, branch, settled, verified)
      : keptNothing(branch ? NOTHING_TO_COMMIT : NO_REPOSITORY);

  const again = `Run the same \`done\` again on ${branch?.status.branch}, and it goes on from there.`;
  if (branch && work.commit) {
    work.commit = await followAmend(branch, work.commit, Boolean(verified ?? shipping)).catch(explain(again));
    noteProgress(project, finishing, { commit: work.commit });
  }
  const isRefused = Boolean(branch && !branch.obstacle && !work.commit && work.reason !== NOTHING_TO_COMMIT);
  if (isRefused && shipping)
    throw new HandoverError(`The work has ended, but there is no commit: ${work.reason}.\n${again}`);
  const undo = currentBranch(project) === branch?.status.branch ? undoCommand(project, finishing, work) : undefined;
  const committed = work.commit && `The work is committed as ${work.commit.slice(0, 7)}.`;
  const shipped =
    branch &&
    shipping &&
    (await ship(branch, shipping, work.commit).catch(explain(present(committed, again).join(" "))));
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

async function keepPresent(
  { repository, status }: BranchWork,
  { finishing, save: isSaving }: Plan,
): Promise<Finishing["before"]> {
  const { before, made = [] } = finishing;
  // The undo of a second run must not take off what the user has committed since the first.
  if (before) return made.includes(status.head ?? "") ? before : { ...before, head: status.head };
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

/** A post-commit hook may amend the commit. If it is to be verified or sent, only its words may change. */
async function followAmend({ repository, status }: BranchWork, made: string, isExact: boolean): Promise<string> {
  const tip = await resolveCommit(repository.root, `refs/heads/${status.branch}`);
  if (!tip || tip === made) return made;
  const [one, other] = await listCommits(repository, ["--no-walk", tip, made, "--"]);
  if (one?.parents.join() !== other?.parents.join()) return made;
  const changed = isExact ? await changesBetween(repository, made, tip) : [];
  if (changed.length === 0) return tip;
  throw new Moved(`The commit was amended meanwhile, perhaps by a hook, and now differs in ${listSome(changed, 10)}.`);
}

/** Exactly the commit that was made, or that was there. */
async function ship({ repository, status }: BranchWork, shipping: Shipping, head = status.head): Promise<Shipped> {
  await requireUnmoved(repository, { branch: status.branch, head });
  if (!head) throw new HandoverError("The branch has no commit.");
  return shipping.ship(head);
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
