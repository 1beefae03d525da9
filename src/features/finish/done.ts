import type { Contributors } from "#core/entries/contributor.ts";
import { requireBranch, requireUnmoved } from "#core/git/branch.ts";
import { currentBranch } from "#core/git/head.ts";
import { isRepository, requireRepository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { NO_REPOSITORY } from "#features/handover/commit/keep-work.ts";
import { refuseTrackedDocument } from "#features/handover/local-document.ts";
import { trialCommit } from "./branch-work.ts";
import { carryOut, type Steps } from "./carry-out.ts";
import { type Done, explain, historyOf, outline, UNCHANGED } from "./outcome.ts";
import { type DoneOptions, type Plan, planDone } from "./plan.ts";
import { withFinishingLock } from "./progress.ts";
import { findRoute } from "./route.ts";
import { type Confirm, settle } from "./settle.ts";
import { readSituation } from "./situation.ts";
import { requireVerifiable, runVerification, verificationCommand } from "./verify.ts";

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
    // What has moved is the cause of whatever else fails.
    const requireInPlace = async () => plan.branch && requireUnmoved(plan.branch.repository, plan.branch.status);
    const command = options.verify ? verificationCommand(plan.view) : undefined;
    const steps = await prepare(plan, options, confirm).finally(requireInPlace).catch(explain(UNCHANGED));
    if (options.dryRun) return preview(plan, steps, command);

    if (plan.archive) await Promise.all(contributors.map((each) => each.beforeDone?.(caller, plan.work)));
    if (command) steps.verified = await verify(project, plan).catch(explain(UNCHANGED));
    await requireInPlace().catch(explain(UNCHANGED));
    return carryOut(caller, plan, steps, contributors);
  });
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

async function preview(plan: Plan, { settled, shipping }: Steps, command?: string): Promise<Done> {
  const { branch, view, finishing } = plan;
  finishing.verified = command ?? finishing.verified;
  const reason = branch ? branch.obstacle : NO_REPOSITORY;
  return {
    ...outline(plan, view),
    ...historyOf(settled),
    dryRun: true,
    work: { reason, files: branch?.files.length ?? 0, leftOut: branch?.leftOut ?? [] },
    ...(await shipping?.preview()),
  };
}
