import { requireRepository } from "#core/git/status.ts";
import { record } from "#core/ledger/history.ts";
import { shortHash } from "#core/platform/hash.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { redactAll } from "#core/text/redact.ts";
import { oneLine } from "#core/text/text.ts";
import { checkedCitations, checkedClaims } from "./evidence.ts";
import { advanceCode, type CodeReview, type CodeStep, isCodeActive, openFindings, startCode } from "./machine/code.ts";
import { nextStep, type Trees } from "./machine/next.ts";
import { advancePlan, isPlanActive, type PlanStep, startPlan } from "./machine/plan.ts";
import { type Actor, insist, Refusal } from "./machine/step.ts";
import { readReviews, type StoredReviews, updateReviews } from "./store.ts";
import { contentsOf, resolveTarget, treesOf } from "./target.ts";

export interface ReviewState extends StoredReviews {
  trees: Trees;
}

export interface Reviewer extends Caller {
  /** The user took this step, or agreed to it. */
  isUser?: boolean;
}

function actorOf({ isUser, agent }: Reviewer): Actor {
  return isUser ? "user" : agent ? `agent ${agent}` : "main";
}

type WithoutTree<Step> = Step extends unknown ? Omit<Step, "tree"> : never;

export async function reviewState(project: Project): Promise<ReviewState> {
  const reviews = readReviews(project);
  return { ...reviews, trees: await treesOf(project, reviews) };
}

/** One step under the lock, with its line in the ledger. A refusal says what may be done instead. */
async function step(
  who: Reviewer,
  kind: "plan" | "code",
  text: string,
  change: (reviews: StoredReviews, trees: Trees) => StoredReviews | Promise<StoredReviews>,
): Promise<ReviewState> {
  const { project, session } = who;
  const note = (reason?: string) =>
    record(project, {
      type: "review",
      kind,
      id: readReviews(project)[kind]?.id,
      session,
      by: actorOf(who),
      text,
      reason,
    });
  try {
    await updateReviews(project, async (reviews) => change(reviews, await treesOf(project, reviews)));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    await note(`refused: ${error.message}`);
    const state = await reviewState(project);
    throw new Refusal(`${error.message}\n${nextStep(state, state.trees)}`);
  }
  await note();
  return reviewState(project);
}

const newId = (): string => shortHash(`${Date.now()} ${Math.random()}`, 6);

export function beginPlan(who: Reviewer, given: string): Promise<ReviewState> {
  const task = redactAll(given.trim());
  return step(who, "plan", `start: ${task}`, (reviews) => {
    insist(
      !isPlanActive(reviews.plan),
      `A plan is under review already: "${oneLine(reviews.plan?.task ?? "", 100)}". The user can end it with \`handover review abort\`.`,
    );
    insist(task, "Say what the task is.");
    return { ...reviews, plan: startPlan(newId(), task, loadSettings(who.project).settings.reviewPasses) };
  });
}

/** For work that is finished and had no plan under review. */
export function beginPasses(who: Reviewer, task: string): Promise<ReviewState> {
  return step(who, "plan", `start the passes: ${task}`, (reviews) => {
    insist(!isPlanActive(reviews.plan), "A plan is under review already.");
    return { ...reviews, plan: { ...startPlan(newId(), redactAll(task), true), phase: "implementing" } };
  });
}

export function beginCode(who: Reviewer, name: string | undefined, mode: CodeReview["mode"]): Promise<ReviewState> {
  const repository = requireRepository(who.project, "A code review");
  return step(who, "code", `start: ${mode} ${name ?? ""}`.trim(), async (reviews) => {
    const earlier = reviews.code?.hasEnded ? undefined : reviews.code;
    insist(!isCodeActive(reviews.code), "A code review is running already.");
    const target = await resolveTarget(repository, who, name?.trim());
    const { files, mark } = await contentsOf(repository, target);
    insist(files.length > 0, `There is no file in ${target.label}. Give a path or a git revision.`);
    const review = startCode(newId(), target, mode, mark);
    // Starting again is no way to be rid of a finding.
    const findings = openFindings(earlier).map((finding, index) => ({
      ...finding,
      id: `F${index + 1}`,
      status: "confirmed" as const,
    }));
    return { ...reviews, code: { ...review, findings, session: who.session } };
  });
}

export function planStep(who: Reviewer, raw: WithoutTree<PlanStep>): Promise<ReviewState> {
  const given = redactAll(raw);
  return step(who, "plan", describeStep(given), (reviews, { plan: tree = "" }) => {
    const { plan: current } = reviews;
    insist(current, "No plan is under review.");
    const advance = (checked: typeof given) => advancePlan(current, { ...checked, tree } as PlanStep, actorOf(who));
    let plan = advance(given); // A step out of turn is refused as such, whatever else is wrong with it.
    if (given.type === "propose")
      plan = advance({ ...given, citations: checkedCitations(who.project, given.text, given.citations) });

    const isRejection = given.type === "judge" && !given.approved && plan.approvedBy === undefined;
    const rejection = isRejection
      ? [`${oneLine(plan.proposals.at(-1)?.text ?? "", 300)} — rejected: ${oneLine(given.reasons, 300)}`]
      : [];
    return { ...reviews, plan, rejected: [...(reviews.rejected ?? []), ...rejection] };
  });
}

export function codeStep(who: Reviewer, raw: WithoutTree<CodeStep>): Promise<ReviewState> {
  const given = redactAll(raw);
  return step(who, "code", describeStep(given), async (reviews, { code: tree = "" }) => {
    const { code } = reviews;
    insist(code, "No code is under review.");
    const advance = (checked: typeof given) => advanceCode(code, { ...checked, tree } as CodeStep, actorOf(who));
    advance(given); // Likewise.
    return { ...reviews, code: advance(await withCheckedEvidence(who.project, code, given)) };
  });
}

async function withCheckedEvidence(
  project: Project,
  { target }: CodeReview,
  given: WithoutTree<CodeStep>,
): Promise<WithoutTree<CodeStep>> {
  if (given.type === "verify") return { ...given, findings: await checkedClaims(project, target.base, given.findings) };
  if (given.type !== "rule") return given;
  const rulings = given.rulings.map(async (ruling) => ({
    ...ruling,
    splitInto: await checkedClaims(project, target.base, ruling.splitInto ?? []),
  }));
  return { ...given, rulings: await Promise.all(rulings) };
}

/** By default the plan, if there is one: that is what blocks edits. */
export function abort(who: Reviewer, kind?: "plan" | "code"): Promise<ReviewState> {
  const { plan, code } = readReviews(who.project);
  return (kind ?? (isPlanActive(plan) || !code ? "plan" : "code")) === "plan"
    ? planStep(who, { type: "abort" })
    : codeStep(who, { type: "abort" });
}

function describeStep(given: WithoutTree<PlanStep | CodeStep>): string {
  switch (given.type) {
    case "propose":
    case "note":
      return `${given.type}: ${given.text}`;
    case "judge":
      return `${given.approved ? "APPROVED" : "NEEDS_WORK"}: ${given.reasons}`;
    case "verify": {
      const raised = given.findings.map(({ severity, location, problem }) => `${severity} ${location} ${problem}`);
      const answered = [
        ...given.uphold.map(({ id }) => `${id} upheld`),
        ...given.resolve.map(({ id }) => `${id} resolved`),
      ];
      return `verify: ${[...raised, ...answered].join("; ") || "nothing new"}`;
    }
    case "rule":
      return `rule: ${given.rulings.map(({ id, ruling, reason }) => `${id} ${ruling}, ${reason}`).join("; ") || "nothing to rule on"}`;
    default:
      return given.type;
  }
}
