import { present } from "#core/text/text.ts";
import { type CodeReview, openFindings, verdictOf } from "./code.ts";
import { awaitingJudgment, isPlanActive, PASSES, type PlanReview, standingPasses } from "./plan.ts";

/** A working tree's reviews: the latest of each kind. */
export interface Reviews {
  plan?: PlanReview;
  code?: CodeReview;
}

/** The code as it is now, for each review. Without it, a verdict or a pass is taken to stand. */
export interface Trees {
  plan?: string;
  code?: string;
}

export const ROLES = ["worker", "reviewer", "verifier", "critic"] as const;
export type Role = (typeof ROLES)[number];

export function passDue(plan: PlanReview, tree = plan.passes[0]?.tree ?? ""): (typeof PASSES)[number] | undefined {
  const isWorking = plan.phase === "approved" || plan.phase === "implementing";
  return isWorking && plan.needsPasses ? PASSES[standingPasses(plan, tree).length] : undefined;
}

/** The subagents whose turn it is. */
export function rolesDue({ plan, code }: Reviews, trees: Trees): Role[] {
  return present<Role>(
    plan?.phase === "researching" && (awaitingJudgment(plan) ? "reviewer" : "worker"),
    plan && passDue(plan, trees.plan) && "reviewer",
    code && !code.aborted && code.turn !== "over" && code.turn,
  );
}

/** What may be done next. Every answer ends with it, a refusal too. */
export function nextStep({ plan, code }: Reviews, trees: Trees = {}): string {
  const steps = present(
    isPlanActive(plan) && inPlan(plan, trees.plan),
    code && !code.aborted && inCode(code, trees.code ?? code.tree),
  );
  return `Next: ${steps.join(" Also: ") || "nothing is under review. /handover:vet-plan or /handover:vet-code starts one."}`;
}

const spawn = (role: Role, job: string) =>
  `start a new handover:${role} subagent, which gets its brief from review_brief and ${job}.`;

function inPlan(plan: PlanReview, tree: string | undefined): string {
  const round = plan.proposals.length;
  if (plan.phase === "stalled") {
    return `the user decides, after ${round} rounds: \`handover review approve\`, \`abort\`, or \`note TEXT\` for more rounds.`;
  }
  if (plan.phase === "researching") {
    return awaitingJudgment(plan)
      ? spawn("reviewer", `judges the proposal of round ${round}`)
      : spawn("worker", `proposes for round ${round + 1}`);
  }
  const pass = passDue(plan, tree);
  if (pass)
    return `${pass === "functional" ? "implement the approved plan, then " : ""}${spawn("reviewer", `makes the ${pass} pass`)}`;
  return `${plan.needsPasses ? "" : "implement the approved plan, then "}call review with the action done.`;
}

function inCode(code: CodeReview, tree: string): string | false {
  if (code.turn === "verifier") return spawn("verifier", `submits findings for round ${code.rounds.length + 1}`);
  if (code.turn === "critic") return spawn("critic", `rules on round ${code.rounds.length}`);
  const hasLapsed = !verdictOf(code, tree);
  if (openFindings(code).length === 0)
    return hasLapsed && "the verdict has lapsed; /handover:vet-code reviews the code as it is now.";
  return `${hasLapsed ? "" : "fix the open findings in order, then "}call review with the action recheck.`;
}
