import { dirname } from "node:path";
import { type Caller, sessionProject } from "#core/project/caller.ts";
import { findProject, projectPath } from "#core/project/project.ts";
import { nextStep } from "./machine/next.ts";
import { blocksEdits, type PlanReview } from "./machine/plan.ts";
import { actorOf, planStep } from "./steps.ts";
import { readReviews } from "./store.ts";

/** The unapproved plan that forbids changing this file, if there is one. The first edit after approval begins the work. */
export async function planInTheWay(
  caller: Caller,
  file: string,
): Promise<{ plan: PlanReview; next: string } | undefined> {
  const inSession = sessionProject(caller.project.root, dirname(file));
  const project = projectPath(inSession, file) === undefined ? findProject(dirname(file)) : inSession;
  const { plan } = readReviews(project);
  if (plan?.phase === "approved") await planStep({ ...caller, project, by: actorOf(caller) }, { type: "implement" });
  return plan && blocksEdits(plan) ? { plan, next: nextStep({ plan }) } : undefined;
}
