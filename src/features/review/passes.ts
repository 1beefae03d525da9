import { isRepository } from "#core/git/status.ts";
import type { Caller } from "#core/project/caller.ts";
import { nextStep } from "./machine/next.ts";
import { isPlanActive, PASSES, standingPasses } from "./machine/plan.ts";
import { beginPasses, planStep, reviewState } from "./steps.ts";
import { readReviews } from "./store.ts";
import { contentsOf } from "./target.ts";

/** Puts finished work through the two passes. Says what is to be done next, or nothing once the work as it is has had both. */
export async function passesDue(caller: Caller, task: string): Promise<string | undefined> {
  const { project } = caller;
  const { plan } = readReviews(project);
  const tree = isRepository(project) ? (await contentsOf(project, {})).mark : "";
  const hasPassed = plan && plan.phase !== "aborted" && standingPasses(plan, tree).length === PASSES.length;
  if (hasPassed && isPlanActive(plan)) await planStep(caller, { type: "done" });
  if (hasPassed) return undefined;
  const state = isPlanActive(plan) ? await reviewState(project) : await beginPasses(caller, task);
  return nextStep({ plan: state.plan }, state.trees).replace("implement the approved plan, then ", "");
}
