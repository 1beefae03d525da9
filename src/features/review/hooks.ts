import { dirname } from "node:path";
import { type HookAnswer, type HookInput, type Hooks, OWN_TOOL_PREFIX } from "#core/entries/hook.ts";
import { filesToWrite } from "#core/entries/programs.ts";
import { usersOwn } from "#core/entries/users-own.ts";
import type { Caller } from "#core/project/caller.ts";
import { findProject, projectPath } from "#core/project/project.ts";
import { oneLine } from "#core/text/text.ts";
import { nextStep } from "./machine/next.ts";
import { blocksEdits, type PlanReview } from "./machine/plan.ts";
import { planStep } from "./steps.ts";
import { readReviews } from "./store.ts";

/** The unapproved plan that forbids changing this file, if there is one. The first edit after approval begins the work. */
async function planInTheWay(caller: Caller, file: string): Promise<{ plan: PlanReview; next: string } | undefined> {
  const there = findProject(dirname(file));
  const isInSubmodule = there.stateDir !== caller.project.stateDir && projectPath(caller.project, file) !== undefined;
  const project = isInSubmodule ? caller.project : there;
  const { plan } = readReviews(project);
  if (plan?.phase === "approved") await planStep({ ...caller, project }, { type: "implement" });
  return plan && blocksEdits(plan) ? { plan, next: nextStep({ plan }) } : undefined;
}

async function denyUnapprovedEdit(input: HookInput): Promise<HookAnswer | undefined> {
  for (const path of filesToWrite(input)) {
    const obstacle = await planInTheWay(input.caller, path);
    if (!obstacle) continue;
    const reason = `Edits in this working tree wait until the plan for "${oneLine(obstacle.plan.task, 200)}" is approved.\n${obstacle.next}`;
    return { decision: { kind: "deny", reason } };
  }
  return undefined;
}

const askIfUsersOwn = usersOwn(
  {
    "review approve": "approve the plan without a reviewer",
    "review abort": "abort the review",
    "review note": "add a note to the review in your name",
  },
  ({ toolName, toolInput: { action } }) =>
    toolName === `${OWN_TOOL_PREFIX}review` && action !== "note" ? `review ${action}` : undefined,
);

export const REVIEW_HOOKS: Hooks = { PreToolUse: [denyUnapprovedEdit, askIfUsersOwn] };
