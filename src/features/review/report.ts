import { toCode, toFence, toInline } from "#core/document/inline.ts";
import { fold, lines, oneLine, present } from "#core/text/text.ts";
import { type CodeReview, isCodeActive, openFindings, verdictOf } from "./machine/code.ts";
import { type Finding, isOpen } from "./machine/finding.ts";
import { nextStep } from "./machine/next.ts";
import { blocksEdits, isPlanActive, PASSES, type PlanReview } from "./machine/plan.ts";
import { describeCode, describeFinding, describePlan } from "./machine/summary.ts";
import type { ReviewState } from "./steps.ts";

export function renderReviewStatus(state: ReviewState): string {
  const { plan, code, trees } = state;
  const open = openFindings(code);
  return lines(
    plan && describePlan(plan),
    isPlanActive(plan) && planDetails(plan),
    code && describeCode(code, trees.code),
    open.length > 0 && (code?.turn === "over" ? "Fix plan:" : "Open so far:"),
    ...open.map(
      (finding, index) =>
        `${index + 1}. ${describeFinding(finding)}${finding.fix ? ` Fix: ${oneLine(finding.fix, 300)}` : ""}`,
    ),
    nextStep(state, trees),
  );
}

/** "Next" speaks to the agent. This says what a person in a terminal can do. */
export function hintForUser({ plan, code }: ReviewState): string | false {
  if (!isPlanActive(plan)) return isCodeActive(code) && "In Claude Code, /handover:vet-code does that.";
  const byHand = blocksEdits(plan) ? "approve" : "done";
  return (
    plan.phase !== "stalled" &&
    `In Claude Code, /handover:vet-plan does that. By hand: \`handover review ${byHand}\`, or \`abort\`.`
  );
}

/** A subagent must not take the next turn itself. */
export function renderSubmitted(state: ReviewState, toSubagent: boolean): string {
  if (!toSubagent) return renderReviewStatus(state);
  return `Recorded. Your turn is over: stop, and tell the main agent only this.\n${nextStep(state, state.trees)}`;
}

function planDetails(plan: PlanReview): string {
  const [last, pass] = [plan.proposals.at(-1), plan.passes.at(-1)];
  if (!blocksEdits(plan)) {
    return lines(
      last && `The ${last.judgment?.approved ? "approved" : "last"} proposal:\n${last.text}`,
      pass && !pass.approved && `The last pass found: ${pass.reasons}`,
    );
  }
  return lines(
    ...plan.notes.map((note) => `Note: ${oneLine(note, 160)}`),
    ...plan.proposals.map(
      ({ text, judgment }, index) =>
        `Round ${index + 1}: ${oneLine(text, 160)} → ${judgment ? `NEEDS_WORK: ${oneLine(judgment.reasons, 300)}` : "not judged yet"}`,
    ),
  );
}

/** The output of `review status --json`. */
export function summariseReviews(state: ReviewState): Record<string, unknown> {
  const { plan, code, trees } = state;
  const rounds = code?.rounds.map(({ verifier, critic }) => ({ verifier, critic }));
  return {
    plan,
    code: code && { ...code, rounds, verdict: verdictOf(code, trees.code ?? "") },
    next: nextStep(state, trees),
  };
}

/** Markdown for a pull request. */
export function renderReviewReport({ plan, code, trees }: ReviewState): string {
  const parts = present(plan && planReport(plan), code && codeReport(code, trees.code)).flat();
  return parts.length > 0 ? present(...parts).join("\n\n") : "Nothing has been reviewed in this working tree.";
}

function planReport(plan: PlanReview): string[] {
  const verdict = (label: string, approved: boolean, reasons: string) =>
    `- ${label}: **${approved ? "APPROVED" : "NEEDS_WORK"}**. ${toInline(reasons)}`;
  const last = plan.proposals.at(-1);
  return [
    "## Plan review",
    toInline(describePlan(plan)),
    last ? toFence(last.text) : "",
    lines(
      ...plan.proposals.map(
        ({ judgment }, index) => judgment && verdict(`Round ${index + 1}`, judgment.approved, judgment.reasons),
      ),
      ...plan.passes.map(({ approved, reasons }, index) => verdict(`The ${PASSES[index]} pass`, approved, reasons)),
    ),
  ];
}

function codeReport(code: CodeReview, tree: string | undefined): string[] {
  const heading = ({ id, severity, category, location }: Finding) =>
    `${id}, ${severity} ${category}, ${toCode(location)}`;
  const closed = code.findings.filter((finding) => !isOpen(finding));
  const examined = Object.entries(code.examined);
  return [
    "## Code review",
    toInline(describeCode(code, tree)),
    ...openFindings(code).flatMap((finding) => [
      `### ${heading(finding)}`,
      toInline(finding.problem),
      toFence(finding.evidence),
      finding.fix ? `Fix: ${toInline(finding.fix)}` : "",
    ]),
    lines(
      closed.length > 0 && "### Closed\n",
      ...closed.map(
        (finding) =>
          `- ${heading(finding)}: ${finding.status}. ${toInline(fold(`${finding.problem} ${finding.remarks.at(-1) ?? ""}`))}`,
      ),
    ),
    lines(
      examined.length > 0 && "### Examined\n",
      ...examined.map(([category, what]) => `- ${category}: ${toInline(what)}`),
    ),
  ];
}
