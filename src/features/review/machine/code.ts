import { bySeverity, CATEGORIES, type Category, type Finding, isOpen, isSerious } from "./finding.ts";
import { type Actor, insist, insistOnFreshEyes } from "./step.ts";
import type { Claim, Ruling, Submission } from "./submission.ts";

export const MODES = {
  standard: { minRounds: 3, hasCritic: true },
  fast: { minRounds: 1, hasCritic: true },
  single: { minRounds: 1, hasCritic: false },
} as const;

export const MAX_ROUNDS = 10;

/** All that a round can change, and so all that a rollback puts back. */
interface Progress {
  turn: "verifier" | "critic" | "over";
  /** The code that is being judged. */
  tree: string;
  findings: Finding[];
  /** For each category, what was examined. */
  examined: Partial<Record<Category, string>>;
  /** The number of rounds before this run, if it is a re-check. */
  recheckFrom?: number;
}

interface Round {
  verifier: Actor;
  critic?: Actor;
  raisedAny: boolean;
  before: Progress;
}

export interface CodeReview extends Progress {
  id: string;
  /** What changed since `base`, or else all of `path`. */
  target: { label: string; base?: string; path?: string };
  mode: keyof typeof MODES;
  rounds: Round[];
  aborted?: boolean;
  /** The session that began it, and whether its work has ended since. */
  session?: string;
  hasEnded?: boolean;
}

export type CodeStep =
  | ({ type: "verify"; tree: string } & Required<Submission>["verifier"])
  | ({ type: "rule" } & Required<Submission>["critic"])
  | { type: "recheck"; tree: string }
  | { type: "rollback" | "abort" };

export function startCode(
  id: string,
  target: CodeReview["target"],
  mode: CodeReview["mode"],
  tree: string,
): CodeReview {
  return { id, target, mode, tree, turn: "verifier", findings: [], examined: {}, rounds: [] };
}

export function isCodeActive(review: CodeReview | undefined): review is CodeReview {
  return review !== undefined && !review.aborted && review.turn !== "over";
}

/** Worst first. */
export function openFindings(review: CodeReview | undefined): Finding[] {
  return review && !review.aborted ? review.findings.filter(isOpen).sort(bySeverity) : [];
}

export function unexamined({ examined }: CodeReview): Category[] {
  return CATEGORIES.filter((category) => !examined[category]);
}

export function hasConverged(review: CodeReview): boolean {
  const { rounds, findings, mode } = review;
  return (
    unexamined(review).length === 0 &&
    !findings.some(({ status }) => status === "raised" || status === "challenged") &&
    rounds.length >= Math.max(MODES[mode].minRounds, (review.recheckFrom ?? 0) + 1) &&
    (mode === "single" || !rounds.at(-1)?.raisedAny)
  );
}

export type Verdict = "PASS" | "CONDITIONAL" | "FAIL";

/** There is none before the end, and none for code that has changed since. */
export function verdictOf(review: CodeReview, tree: string): Verdict | undefined {
  if (review.turn !== "over" || review.aborted || review.tree !== tree) return undefined;
  const open = openFindings(review);
  if (open.some(isSerious)) return "FAIL";
  return open.length > 0 || !hasConverged(review) ? "CONDITIONAL" : "PASS";
}

export function advanceCode(review: CodeReview, step: CodeStep, by: Actor): CodeReview {
  insist(!review.aborted, "This review is aborted.");
  switch (step.type) {
    case "verify":
      return verify(review, step, by);
    case "rule":
      return rule(review, step, by);
    case "recheck":
      insist(review.turn === "over", "The review is still running.");
      insist(openFindings(review).length > 0, "No finding is open, so changed code needs a new review.");
      insist(step.tree !== review.tree, "The code has not changed since the verdict.");
      return { ...review, turn: "verifier", recheckFrom: review.rounds.length };
    case "rollback": {
      const last = review.rounds.at(-1);
      insist(last, "There is no round to roll back.");
      return { ...review, recheckFrom: undefined, ...last.before, rounds: review.rounds.slice(0, -1) };
    }
    case "abort":
      insist(by === "user", "Only the user can abort.");
      return { ...review, aborted: true };
  }
}

function verify(review: CodeReview, step: Extract<CodeStep, { type: "verify" }>, by: Actor): CodeReview {
  const { turn, tree, examined, recheckFrom, rounds } = review;
  const { hasCritic } = MODES[review.mode];
  insist(turn === "verifier", "It is not the verifier's turn.");
  const critics = rounds.map(({ critic }) => critic);
  insistOnFreshEyes(by, critics, "verifier", "was the critic");

  const findings = structuredClone(review.findings);
  for (const { id, reason } of step.resolve) {
    const finding = pick(findings, id, isOpen, "open");
    insist(finding.tree !== step.tree, `${id} cannot be resolved: the code has not changed since it was raised.`);
    settle(finding, "resolved", `Resolved: ${reason}`);
  }
  for (const { id, reason } of step.uphold) {
    const finding = pick(findings, id, ({ status }) => status === "challenged", "challenged");
    settle(finding, "raised", `Upheld: ${reason}`).upheld = true;
  }
  for (const finding of findings)
    if (finding.status === "challenged") settle(finding, "dismissed", "The verifier let it go.");
  add(findings, step.findings, hasCritic ? "raised" : "confirmed", step.tree);

  // What was examined before the code changed must be examined again, unless only the fixes are being checked.
  const stillExamined = step.tree === tree || recheckFrom !== undefined ? examined : {};
  const round = {
    verifier: by,
    raisedAny: step.findings.length > 0,
    before: { turn, tree, findings: review.findings, examined, recheckFrom },
  };
  const next = {
    ...review,
    findings,
    tree: step.tree,
    examined: { ...stillExamined, ...step.examined },
    rounds: [...rounds, round],
  };
  return hasCritic ? { ...next, turn: "critic" } : endRound(next);
}

function rule(review: CodeReview, { rulings, reexamine }: Extract<CodeStep, { type: "rule" }>, by: Actor): CodeReview {
  const { rounds } = review;
  const round = rounds.at(-1);
  insist(review.turn === "critic" && round, "It is not the critic's turn.");
  const verifiers = rounds.map(({ verifier }) => verifier);
  insistOnFreshEyes(by, verifiers, "critic", "was the verifier");

  const findings = structuredClone(review.findings);
  const wasOpen = (id: string) => round.before.findings.some((old) => old.id === id && isOpen(old));
  const isDue = ({ id, status }: Finding) => status === "raised" || (status === "resolved" && wasOpen(id));
  const unruled = findings.filter(
    (finding) => finding.status === "raised" && !rulings.some(({ id }) => id === finding.id),
  );
  insist(unruled.length === 0, `These have no ruling: ${unruled.map(({ id }) => id).join(", ")}.`);
  // Merges go last, so that none goes into a finding that this step then rejects.
  for (const ruling of rulings.toSorted((a, b) => Number(Boolean(a.mergeInto)) - Number(Boolean(b.mergeInto)))) {
    applyRuling(findings, pick(findings, ruling.id, isDue, "up for a ruling"), ruling);
  }

  const examined = Object.fromEntries(
    Object.entries(review.examined).filter(([category]) => !reexamine.some((doubted) => doubted === category)),
  );
  return endRound({ ...review, findings, examined, rounds: rounds.with(-1, { ...round, critic: by }) });
}

function applyRuling(
  findings: Finding[],
  finding: Finding,
  { ruling, reason, severity, mergeInto, splitInto = [] }: Ruling,
): void {
  const remark = `Ruled ${ruling}: ${reason}`;
  if (ruling === "invalid") {
    if (finding.status === "raised") settle(finding, finding.upheld ? "dismissed" : "challenged", remark);
    return;
  }
  finding.severity = severity ?? finding.severity;
  if (mergeInto) {
    const canHost = (other: Finding) => other !== finding && other.status === "confirmed";
    const host = pick(findings, mergeInto, canHost, "another confirmed finding");
    if (bySeverity(finding, host) < 0) host.severity = finding.severity;
    settle(finding, "merged", `Merged into ${host.id}: ${reason}`);
  } else {
    settle(finding, splitInto.length > 0 ? "split" : "confirmed", remark);
    add(findings, splitInto, "confirmed", finding.tree);
  }
}

function endRound(review: CodeReview): CodeReview {
  const isOver = hasConverged(review) || review.rounds.length - (review.recheckFrom ?? 0) >= MAX_ROUNDS;
  return { ...review, turn: isOver ? "over" : "verifier" };
}

function pick(findings: readonly Finding[], id: string, fits: (finding: Finding) => boolean, as: string): Finding {
  const finding = findings.find((candidate) => candidate.id === id);
  insist(finding && fits(finding), `${id} is not ${as}.`);
  return finding;
}

function settle(finding: Finding, status: Finding["status"], remark: string): Finding {
  return Object.assign(finding, { status, remarks: [...finding.remarks, remark] });
}

function add(findings: Finding[], claims: readonly Claim[], status: Finding["status"], tree: string): void {
  for (const claim of claims) findings.push({ ...claim, id: `F${findings.length + 1}`, status, tree, remarks: [] });
}
