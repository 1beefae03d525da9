import fc from "fast-check";
import { expect, test } from "vitest";
import { advanceCode, MAX_ROUNDS, MODES, startCode, verdictOf } from "#features/review/machine/code.ts";
import { CATEGORIES, SEVERITIES } from "#features/review/machine/finding.ts";
import { nextStep } from "#features/review/machine/next.ts";
import { advancePlan, startPlan } from "#features/review/machine/plan.ts";
import { Refusal } from "#features/review/machine/step.ts";

function attempt(advance, state, step, by) {
  const before = structuredClone(state);
  try {
    return advance(state, step, by);
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  } finally {
    expect(state).toEqual(before);
  }
}

const actor = fc.constantFrom("user", "main", "agent a", "agent b", "agent c");
const tree = fc.oneof({ arbitrary: fc.constant("t1"), weight: 6 }, fc.constant("t2"));

/** What the plan's machine must accept, written from the rules alone. */
class PlanModel {
  proposers = [];
  waiting = false;
  rejections = 0;
  allowed = 5;
  approved = false;
  working = false;
  ended = false;
  passes = [];
  constructor(needsPasses) {
    this.needsPasses = needsPasses;
  }

  take({ type, approved, tree }, by) {
    const stalled = !this.approved && this.rejections >= this.allowed;
    const passes = this.passes.filter((pass) => pass.tree === tree);
    const isAgent = by.startsWith("agent");
    const moves = {
      propose: [!this.approved && !stalled && !this.waiting, { waiting: true, proposers: [...this.proposers, by] }],
      judge: this.approved
        ? [
            this.needsPasses && passes.length < 2 && isAgent && passes[0]?.by !== by,
            { working: true, passes: approved ? [...passes, { by, tree }] : [] },
          ]
        : [
            this.waiting && isAgent && !this.proposers.includes(by),
            { waiting: false, approved, rejections: this.rejections + 1 },
          ],
      note: [true, { allowed: this.allowed + (stalled && by === "user" ? 5 : 0) }],
      approve: [by === "user" && !this.approved, { approved: true }],
      abort: [by === "user", { ended: true }],
      implement: [this.approved && !this.working, { working: true }],
      done: [this.approved && (!this.needsPasses || passes.length === 2), { ended: true }],
    };
    const [isLegal, effect] = moves[type];
    return isLegal && !this.ended && Boolean(Object.assign(this, effect));
  }
}

test("the plan's machine takes just the steps that the model takes, and never implements without an approval", () => {
  const type = fc.oneof(
    { arbitrary: fc.constantFrom("propose", "judge"), weight: 8 },
    { arbitrary: fc.constantFrom("implement", "done", "note"), weight: 4 },
    fc.constantFrom("approve", "abort"),
  );
  const step = fc.record({
    type,
    tree,
    approved: fc.constantFrom(true, false, false),
    text: fc.constant("x"),
    reasons: fc.constant("x"),
  });
  const phases = new Set();

  fc.assert(
    fc.property(fc.boolean(), fc.array(fc.tuple(step, actor), { maxLength: 80, size: "max" }), (needsPasses, steps) => {
      const model = new PlanModel(needsPasses);
      let plan = startPlan("id", "task", needsPasses);
      for (const [given, by] of steps) {
        const next = attempt(advancePlan, plan, given, by);
        expect(next !== undefined).toBe(model.take(given, by));
        plan = next ?? plan;
        phases.add(plan.phase);
        if (["approved", "implementing", "done"].includes(plan.phase)) expect(model.approved).toBe(true);
        expect(nextStep({ plan })).toMatch(/^Next: \w/);
      }
    }),
    { numRuns: 500 },
  );
  expect(phases.size).toBe(6);
});

const claim = (severity) => ({ category: "security", severity, location: "a:1", evidence: "x", problem: "p" });
const EXAMINED = Object.fromEntries(CATEGORIES.map((category) => [category, "all of it"]));
const verify = (more = {}) => ({
  type: "verify",
  tree: "t1",
  findings: [],
  examined: EXAMINED,
  uphold: [],
  resolve: [],
  ...more,
});
const rule = (...rulings) => ({
  type: "rule",
  rulings: rulings.map((ruling) => ({ reason: "r", ...ruling })),
  reexamine: [],
});
const play = (mode, ...steps) =>
  steps.reduce(
    (review, step) => advanceCode(review, step, step.type === "rule" ? "agent critic" : "agent verifier"),
    startCode("id", { label: "x" }, mode, "t1"),
  );

test("no sequence of steps gives a PASS while a serious finding has been neither refuted nor fixed", () => {
  const severity = fc.constantFrom(...SEVERITIES);
  const move = fc.record({
    type: fc.oneof(
      { arbitrary: fc.constant("turn"), weight: 8 },
      fc.constantFrom("verify", "rule", "recheck", "recheck", "rollback"),
    ),
    by: fc.option(actor, { freq: 2 }),
    tree: fc.constantFrom("t1", "t1", "t2"),
    raise: fc.option(severity, { freq: 2 }),
    ruling: fc.constantFrom("valid", "invalid", "invalid", "partial"),
    upholds: fc.boolean(),
    resolves: fc.boolean(),
    isThorough: fc.boolean(),
  });
  const verdicts = new Set();

  fc.assert(
    fc.property(
      fc.constantFrom(...Object.keys(MODES)),
      fc.array(move, { maxLength: 60, size: "max" }),
      (mode, moves) => {
        let review = startCode("id", { label: "x" }, mode, "t1");
        // The model: for each round, the serious findings that no critic has refuted and no change has fixed.
        const serious = [new Set()];
        for (const { type: wanted, by, tree, raise, ruling, upholds, resolves, isThorough } of moves) {
          const type = wanted === "turn" ? (review.turn === "critic" ? "rule" : "verify") : wanted;
          const having = (status, when = true) =>
            review.findings
              .filter((finding) => when && finding.status === status)
              .map(({ id }) => ({ id, reason: "r", ruling }));
          const step =
            type === "rule"
              ? rule(...having("raised"))
              : verify({
                  type,
                  tree,
                  findings: raise ? [claim(raise)] : [],
                  examined: isThorough ? EXAMINED : {},
                  uphold: having("challenged", upholds),
                  resolve: having("confirmed", resolves),
                });
          const next = attempt(advanceCode, review, step, by ?? `agent ${type}`);
          if (!next) continue;

          if (type === "rollback") serious.pop();
          if (type === "verify") {
            const isSerious = ({ id }) =>
              ["critical", "high"].includes(next.findings.find((finding) => finding.id === id).severity);
            const added = [...step.uphold, ...next.findings.slice(review.findings.length)]
              .filter(isSerious)
              .map(({ id }) => id);
            serious.push(
              new Set([...serious.at(-1), ...added].filter((id) => !step.resolve.some((fixed) => fixed.id === id))),
            );
          }
          if (type === "rule" && ruling === "invalid") for (const { id } of step.rulings) serious.at(-1).delete(id);
          review = next;

          const verdict = verdictOf(review, review.tree);
          verdicts.add(verdict);
          if (verdict && serious.at(-1).size > 0) expect(verdict).toBe("FAIL");
          if (verdict === "PASS")
            expect([Object.keys(review.examined).length, review.rounds.length >= MODES[mode].minRounds]).toEqual([
              5,
              true,
            ]);
          expect(review.rounds.length - (review.recheckFrom ?? 0)).toBeLessThanOrEqual(MAX_ROUNDS);
          expect(verdictOf(review, "other code")).toBeUndefined();
        }
      },
    ),
    { numRuns: 500 },
  );
  expect(verdicts).toEqual(new Set([undefined, "PASS", "CONDITIONAL", "FAIL"]));
});

test.each([
  ["standard", 6],
  ["fast", 2],
  ["single", 1],
])("clean code passes a %s review after %d turns, and not sooner", (mode, turns) => {
  const steps = Array.from({ length: turns }, (_, turn) => (turn % 2 ? rule() : verify()));
  expect([steps.slice(0, -1), steps].map((taken) => verdictOf(play(mode, ...taken), "t1"))).toEqual([
    undefined,
    "PASS",
  ]);
});

test("a review that never examines everything ends CONDITIONAL after ten rounds", () => {
  expect(verdictOf(play("single", ...Array(MAX_ROUNDS).fill(verify({ examined: {} }))), "t1")).toBe("CONDITIONAL");
});

test("a challenged finding can be upheld once; merging keeps the worse severity; a rollback undoes a round", () => {
  const first = [
    verify({ findings: ["low", "high", "low", "critical"].map(claim) }),
    rule(
      { id: "F2", ruling: "valid", mergeInto: "F1" },
      { id: "F1", ruling: "valid" },
      { id: "F3", ruling: "partial", splitInto: [claim("low"), claim("medium")] },
      { id: "F4", ruling: "invalid" },
    ),
  ];
  const second = [verify({ uphold: [{ id: "F4", reason: "r" }] }), rule({ id: "F4", ruling: "invalid" })];
  const review = play("fast", ...first, ...second);

  expect(review.findings.map(({ status }) => status).join(" ")).toBe(
    "confirmed merged split dismissed confirmed confirmed",
  );
  expect(verdictOf(review, "t1")).toBe("FAIL");
  expect(play("fast", ...first, ...second, { type: "rollback" })).toEqual(play("fast", ...first));
  expect(() => play("fast", first[0], rule({ id: "F1", ruling: "valid" }))).toThrow("no ruling: F2, F3, F4");
});

test("a finding is resolved only in changed code, and the critic can reopen it", () => {
  const failed = [verify({ findings: [claim("high")] }), rule({ id: "F1", ruling: "valid" }), verify(), rule()];
  const fix = (tree) => verify({ tree, examined: {}, resolve: [{ id: "F1", reason: "r" }] });
  const recheck = { type: "recheck", tree: "t2" };
  expect(() => play("fast", ...failed.slice(0, 2), fix("t1"))).toThrow("has not changed");
  expect(verdictOf(play("fast", ...failed, recheck, fix("t2"), rule()), "t2")).toBe("PASS");
  expect(verdictOf(play("fast", ...failed, recheck, fix("t2"), rule({ id: "F1", ruling: "valid" })), "t2")).toBe(
    "FAIL",
  );
});
