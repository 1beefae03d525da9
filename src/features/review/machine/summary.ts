import { count, oneLine, present } from "#core/text/text.ts";
import { type CodeReview, hasConverged, isCodeActive, openFindings, verdictOf } from "./code.ts";
import type { Finding } from "./finding.ts";
import { nextStep, type Reviews } from "./next.ts";
import { blocksEdits, isPlanActive, type PlanReview } from "./plan.ts";

export function describePlan(plan: PlanReview): string {
  const rounds = `${count(plan.proposals.length, "round")} of ${plan.maxRounds}`;
  const state = blocksEdits(plan) ? `${plan.phase}, ${rounds}, edits denied` : plan.phase;
  return `Plan review of "${oneLine(plan.task, 160)}": ${state}${plan.approvedBy === "user" ? " (approved by hand)" : ""}.`;
}

/** Without the present `tree`, the verdict may have lapsed. */
export function describeCode(code: CodeReview, tree?: string): string {
  const verdict = tree
    ? (verdictOf(code, tree) ?? "verdict lapsed, since the code has changed")
    : `${verdictOf(code, code.tree)} for the code as it was then`;
  const state = code.aborted ? "aborted" : code.turn === "over" ? verdict : `the ${code.turn}'s turn`;
  const details = present(
    code.mode,
    count(code.rounds.length, "round"),
    code.recheckFrom !== undefined && "re-checked",
    code.turn === "over" && !hasConverged(code) && "not converged",
    count(openFindings(code).length, "open finding"),
  );
  return `Code review of ${code.target.label}: ${state} (${details.join(", ")}).`;
}

export function describeFinding({ id, severity, category, location, problem }: Finding): string {
  return `${id} ${severity} ${category}, ${location}: ${oneLine(problem, 300)}`;
}

/** What the brief and the document say. It is empty once nothing is left to do, and absent if there never was a review here. */
export function reviewLines(reviews: Reviews): string[] | undefined {
  const { plan, code } = reviews;
  if (!plan && !code) return undefined;
  const findings = openFindings(code);
  const states = present(
    isPlanActive(plan) && describePlan(plan),
    code && (findings.length > 0 || isCodeActive(code)) && describeCode(code),
  );
  return states.length > 0 ? [...states, nextStep(reviews), ...findings.map(describeFinding)] : [];
}
