import { type Actor, insist, insistOnFreshEyes } from "./step.ts";

export interface Judgment {
  by: Actor;
  approved: boolean;
  reasons: string;
}

export interface Proposal {
  by: Actor;
  text: string;
  citations: string[];
  judgment?: Judgment;
}

export const PASSES = ["functional", "security"] as const;

export interface PlanReview {
  id: string;
  task: string;
  /** `stalled` is researching that has run out of rounds, and waits for the user. */
  phase: "researching" | "stalled" | "approved" | "implementing" | "done" | "aborted";
  proposals: Proposal[];
  maxRounds: number;
  notes: string[];
  approvedBy?: Actor;
  needsPasses: boolean;
  /** Judgments of the finished work, in the order of `PASSES`, each with the tree that it saw. */
  passes: (Judgment & { tree: string })[];
}

export type PlanStep =
  | { type: "propose"; text: string; citations: string[] }
  | { type: "judge"; approved: boolean; reasons: string; tree: string }
  | { type: "note"; text: string }
  | { type: "done"; tree: string }
  | { type: "approve" | "abort" | "implement" };

const PLAN_ROUNDS = 5;

export function startPlan(id: string, task: string, needsPasses: boolean): PlanReview {
  return { id, task, phase: "researching", proposals: [], maxRounds: PLAN_ROUNDS, notes: [], needsPasses, passes: [] };
}

export function isPlanActive(plan: PlanReview | undefined): plan is PlanReview {
  return plan !== undefined && plan.phase !== "done" && plan.phase !== "aborted";
}

export function blocksEdits({ phase }: PlanReview): boolean {
  return phase === "researching" || phase === "stalled";
}

export function awaitingJudgment({ phase, proposals }: PlanReview): Proposal | undefined {
  return proposals.slice(-1).find(({ judgment }) => phase === "researching" && !judgment);
}

/** The passes that still count: approvals of the code as it is now. */
export function standingPasses({ passes }: PlanReview, tree: string): PlanReview["passes"] {
  return passes.every((pass) => pass.approved && pass.tree === tree) ? passes : [];
}

export function advancePlan(plan: PlanReview, step: PlanStep, by: Actor): PlanReview {
  const { phase, proposals } = plan;
  insist(isPlanActive(plan), `This review is ${phase}.`);
  switch (step.type) {
    case "propose":
      insist(phase === "researching" && !awaitingJudgment(plan), "No proposal is due.");
      return { ...plan, proposals: [...proposals, { by, text: step.text, citations: step.citations }] };
    case "judge": {
      const judgment = { by, approved: step.approved, reasons: step.reasons };
      return blocksEdits(plan) ? judgeProposal(plan, judgment) : judgeWork(plan, judgment, step.tree);
    }
    case "note": {
      const noted = { ...plan, notes: [...plan.notes, step.text] };
      const allowsMore = phase === "stalled" && by === "user";
      return allowsMore ? { ...noted, phase: "researching", maxRounds: plan.maxRounds + PLAN_ROUNDS } : noted;
    }
    case "approve":
      insist(by === "user", "Only the user can approve by hand.");
      insist(blocksEdits(plan), "The plan is approved already.");
      return { ...plan, phase: "approved", approvedBy: by };
    case "abort":
      insist(by === "user", "Only the user can abort.");
      return { ...plan, phase: "aborted" };
    case "implement":
      insist(!blocksEdits(plan), "The plan is not approved.");
      insist(phase === "approved", "The work has begun already.");
      return { ...plan, phase: "implementing" };
    case "done":
      insist(!blocksEdits(plan), "The plan is not approved.");
      insist(
        !plan.needsPasses || standingPasses(plan, step.tree).length === PASSES.length,
        "The work, as it is now, has not had both passes.",
      );
      return { ...plan, phase: "done" };
  }
}

function judgeProposal(plan: PlanReview, judgment: Judgment): PlanReview {
  const proposal = awaitingJudgment(plan);
  insist(proposal, "No proposal waits for a verdict.");
  const proposers = plan.proposals.map(({ by }) => by);
  insistOnFreshEyes(judgment.by, proposers, "reviewer", "proposed");
  const proposals = plan.proposals.with(-1, { ...proposal, judgment });
  if (judgment.approved) return { ...plan, proposals, phase: "approved", approvedBy: judgment.by };
  return { ...plan, proposals, phase: proposals.length >= plan.maxRounds ? "stalled" : "researching" };
}

function judgeWork(plan: PlanReview, judgment: Judgment, tree: string): PlanReview {
  const passed = standingPasses(plan, tree);
  insist(plan.needsPasses && passed.length < PASSES.length, "No verdict is due.");
  const reviewers = passed.map(({ by }) => by);
  insistOnFreshEyes(judgment.by, reviewers, `${PASSES[passed.length]} reviewer`, "made the functional pass");
  return { ...plan, phase: "implementing", passes: [...passed, { ...judgment, tree }] };
}
