import { describeEntry } from "#core/document/describe.ts";
import { readDocumentText } from "#core/document/file.ts";
import { DONE_PREFIX } from "#core/document/generations.ts";
import { type DocumentView, viewDocument, type WorkState } from "#core/document/view.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import type { Commit } from "#core/git/history.ts";
import { isRepository } from "#core/git/status.ts";
import { syncIndex } from "#core/git/wip-commit.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { documentName, type Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { shellWord } from "#core/shell/word.ts";
import { present } from "#core/text/text.ts";
import { snapshotNow } from "#features/safety/snapshots.ts";
import {
  hasReadOnlyGit,
  type KeptWork,
  keptNothing,
  NOTHING_TO_COMMIT,
  settingsObstacle,
} from "../commit/keep-work.ts";
import { refuseTrackedDocument } from "../local-document.ts";
import { type Saved, save } from "../save.ts";
import { archive } from "./archive.ts";
import { commitAndFold, wipLeft } from "./fold.ts";
import { type DoneOptions, type Plan, planDone } from "./plan.ts";
import { type Finishing, noteProgress, withFinishingLock } from "./progress.ts";
import { findRoute, type Route, type Shipped } from "./route.ts";
import { runVerification, verificationCommand } from "./verify.ts";

/** What ending the work did, or in a dry run would do. */
export interface Done extends Shipped {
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
export function done(caller: Caller, options: DoneOptions, contributors: Contributors): Promise<Done> {
  const { project } = caller;
  if (options.pr && options.merge) throw new HandoverError("Give pr or merge, not both.");
  if (options.update && !options.pr) throw new HandoverError("--update goes with --pr.");
  return withFinishingLock(project, async () => {
    if (isRepository(project) && !options.dryRun) await orLog("updating the index", () => syncIndex(project));
    if (isRepository(project) && loadSettings(project).settings.document === "local")
      await refuseTrackedDocument(project);
    const plan = await planDone(caller, options, contributors);
    const command = options.verify ? verificationCommand(plan.view) : undefined;
    const route = await findRoute(plan, options).catch(explain("Nothing was changed."));
    if (options.dryRun) return preview(plan, route, command);

    if (plan.archive) await Promise.all(contributors.map((each) => each.beforeDone?.(caller, plan.work)));
    if (command) await runVerification(project, plan);
    plan.finishing.verified = command ?? plan.finishing.verified;
    return carryOut(caller, plan, route, contributors);
  });
}

const explain =
  (more: string) =>
  (error: unknown): never => {
    throw error instanceof HandoverError ? new HandoverError(`${error.message}\n${more}`) : error;
  };

type Outline = Omit<Done, "dryRun" | "folded" | "beneath" | "work">;

function outline({ finishing, save: isSaving, branch }: Plan, view: DocumentView | undefined): Outline {
  const { subject, archived, openTasks, job, verified, isOver } = finishing;
  return {
    ended: isSaving || !isOver,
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

async function preview(plan: Plan, { shared, shipping }: Route, command?: string): Promise<Done> {
  const { branch, view, finishing } = plan;
  finishing.verified = command ?? finishing.verified;
  const reason = branch ? branch.obstacle : "this is not a git repository";
  return {
    ...outline(plan, view),
    dryRun: true,
    folded: branch?.folded ?? [],
    beneath: branch ? await wipLeft(branch.repository, shared, branch.folded) : [],
    work: { reason, files: branch?.files.length ?? 0, leftOut: branch?.selection.leftOut ?? [] },
    ...(await shipping?.preview()),
  };
}

/** Each step can be taken again, and the next `done` finds in the record which are left. */
async function carryOut(
  caller: Caller,
  plan: Plan,
  { shared, shipping }: Route,
  contributors: Contributors,
): Promise<Done> {
  const { project } = caller;
  const { finishing, branch } = plan;
  const told = outline(plan, plan.view);
  if (plan.archive) {
    if (branch && loadSettings(project).settings.git !== "off" && !hasReadOnlyGit(project)) {
      const { snapshot } = await snapshotNow(branch.repository, "before done");
      finishing.before = {
        head: branch.status.head,
        snapshot: snapshot.id,
        hasDocument: readDocumentText(project) !== undefined,
      };
    }
    await archive(caller, plan.archive, finishing.summary);
    noteProgress(project, finishing);
  }
  const change = {
    summary: DONE_PREFIX + (finishing.summary ?? "the work is finished"),
    work: plan.work.place || plan.work.job ? plan.work.id : "new",
  };
  const saved = plan.save ? await save(caller, change, contributors, { ends: true, commit: false }) : undefined;
  const { work, folded } = told.ended
    ? await commitAndFold(caller, finishing)
    : { work: keptNothing(NOTHING_TO_COMMIT), folded: [] };

  const again = "Run the same `done` again, and it goes on from here.";
  const isRefused = Boolean(branch && !branch.obstacle && !work.commit && work.reason !== NOTHING_TO_COMMIT);
  if (isRefused && shipping)
    throw new HandoverError(`The work has ended, but there is no commit: ${work.reason}.\n${again}`);
  const view = saved ? viewDocument(saved.merged.document) : plan.view;
  const beneath = branch ? await wipLeft(branch.repository, shared, branch.folded) : [];
  const undo = undoCommand(project, finishing, work);
  const shipped = await shipping
    ?.ship(work.commit ?? branch?.status.head ?? "")
    .catch(explain(present(work.commit && `The work is committed as ${work.commit.slice(0, 7)}.`, again).join(" ")));
  noteProgress(project, finishing, {
    isOver:
      work.commit !== undefined ||
      !branch ||
      work.reason === NOTHING_TO_COMMIT ||
      Boolean(settingsObstacle(loadSettings(project))),
  });
  return {
    ...outline(plan, view),
    ended: told.ended,
    dryRun: false,
    isRefused,
    folded,
    beneath,
    work,
    undo,
    saved,
    ...shipped,
  };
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
