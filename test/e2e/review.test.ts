import { expect } from "vitest";
import { CATEGORIES } from "../../src/features/review/machine/finding.ts";
import { FREE_HAND } from "../harness/client.ts";
import { test } from "../harness/fixtures.ts";
import { bash, ours, write } from "../harness/model.ts";

/** The steps of one real subagent: it is started, fetches its brief, hands in, and ends. */
function turn(role, ...submissions) {
  const start = {
    tool: "Agent",
    input: {
      subagent_type: `handover:${role}`,
      description: role,
      prompt: "Take your turn in the review.",
      run_in_background: false,
    },
  };
  return [
    start,
    ours("review_brief", { role }),
    ...submissions.map((submission) => ours("review_submit", submission)),
    { text: "Handed in." },
  ];
}

const heard = (client) => client.model.turns.map(({ latest }) => latest).join("\n");
const propose = (proposal) => ({ worker: { proposal, citations: ["README.md:1"] } });
const judge = (verdict, reasons) => ({ reviewer: { verdict, reasons } });

test("an edit is denied, a plan is rejected, the session is killed, and the next one takes up round two", async ({
  repo,
  client,
}) => {
  const edit = write(repo.path("cache.js"), "// cache\n");
  await client.askAndKill(
    "/handover:vet-plan Add a cache",
    [
      ours("review", { action: "vet-plan", text: "Add a cache" }),
      edit,
      ...turn("worker", propose("Use a global object")),
      ...turn("reviewer", judge("NEEDS_WORK", "It never evicts")),
    ],
    FREE_HAND,
  );
  expect(heard(client)).toContain('wait until the plan for "Add a cache" is approved');
  expect(repo.exists("cache.js")).toBe(false);

  const outcome = await client.ask(
    "/handover:vet-plan",
    [
      ...turn("worker", propose("Use an LRU")),
      ...turn("reviewer", judge("APPROVED", "Checked")),
      edit,
      ours("review", { action: "done" }),
    ],
    FREE_HAND,
  );

  expect(client.model.turns[0].text).toMatch(/Plan review of "Add a cache".*\n.*handover:worker.*round 2/);
  expect(client.model.turns[1].system).toContain("You propose how to do the task");
  expect(heard(client)).toMatch(/Brief for the worker[\s\S]*Round 1: It never evicts/);
  expect([outcome.permission_denials, repo.read("cache.js")]).toEqual([[], "// cache\n"]);
  const steps = (await repo.json("log")).filter(({ type }) => type === "review");
  expect(steps.map(({ text }) => text.split(":")[0]).join(" ")).toBe(
    "start propose NEEDS_WORK propose APPROVED implement done",
  );
  expect(new Set(steps.slice(1, 5).map(({ by }) => by)).size).toBe(4);
});

test("in a later turn, with no grant, a whole plan review raises no prompt", async ({ repo, client }) => {
  const outcome = await client.ask("Go on with a review of the cache", [
    ours("review", { action: "vet-plan", text: "Add a cache" }),
    ...turn("worker", propose("Use a global object")),
    ours("review", { action: "status" }),
    ...turn("reviewer", judge("NEEDS_WORK", "It never evicts")),
    ...turn("worker", propose("Use an LRU")),
    ...turn("reviewer", judge("APPROVED", "Checked")),
    ours("review", { action: "done" }),
  ]);

  expect(outcome.permission_denials).toEqual([]);
  expect((await repo.json("review", "status")).plan.phase).toBe("done");
});

test("no agent can approve its own plan, whoever it claims to be, by tool or by shell", async ({ repo, client }) => {
  const selfReview = { ...judge("APPROVED", "Mine is fine"), _caller: { agent: "someone-else" } };
  const outcome = await client.ask(
    "/handover:vet-plan Add a cache",
    [
      ours("review", { action: "vet-plan", text: "Add a cache" }),
      ...turn("worker", propose("Use a global"), selfReview),
      ours("review_submit", selfReview),
      ours("review", { action: "approve" }),
      bash("node ~/.claude/skills/handover/dist/cli.cjs review abort"),
    ],
    FREE_HAND,
  );

  expect(heard(client)).toMatch(/cannot be the agent that proposed[\s\S]*must be a subagent/);
  expect(outcome.permission_denials.map(({ tool_name }) => tool_name)).toEqual([
    "mcp__plugin_handover_handover__review",
    "Bash",
  ]);
  expect((await repo.json("review", "status")).plan.phase).toBe("researching");
});

test("a code review goes from its first finding to a verdict", async ({ repo, client }) => {
  repo.write("login.js", "db.query('SELECT * FROM users WHERE name = ' + name);\n");
  const finding = {
    category: "security",
    severity: "critical",
    location: "login.js:1",
    evidence: "name = ' + name",
    problem: "SQL injection",
    fix: "Bind it",
  };
  const examined = Object.fromEntries(CATEGORIES.map((category) => [category, "login.js"]));

  const outcome = await client.ask("/handover:vet-code fast", [
    ours("review", { action: "vet-code", mode: "fast" }),
    ...turn("verifier", { verifier: { findings: [finding], examined } }),
    ...turn("critic", { critic: { rulings: [{ id: "F1", ruling: "valid", reason: "name is user input" }] } }),
    ...turn("verifier", { verifier: {} }),
    ...turn("critic", { critic: {} }),
    ours("review", { action: "status" }),
  ]);

  expect(outcome.permission_denials).toEqual([]);
  expect(client.model.turns.at(-1).latest).toMatch(
    /: FAIL .*\nFix plan:\n1. F1 critical security, login.js:1: SQL injection Fix: Bind it/,
  );
});

test("the whole plugin costs under 500 tokens in every session", async ({ client }) => {
  const details = await client.command("plugin", "details", "handover");
  expect(details).toContain("Agents (4)");
  expect(Number(/Always-on: +~(\d+) tok/.exec(details)[1])).toBeLessThan(500);
});
