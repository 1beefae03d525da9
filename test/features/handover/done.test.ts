import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";
import { Transcript } from "../../harness/transcript.ts";

const WORK = {
  summary: "cart",
  goal: "Ship the cart",
  scope: "No coupons",
  nextSteps: ["Polish the totals"],
  tasks: [{ subject: "Translate the labels" }],
  learnings: [{ text: "Prices are in cents" }],
  suppressed: [{ text: "The rounding test is off" }],
};

test("done archives the state, keeps the knowledge, and names what was still open", async ({ repo }) => {
  await repo.save(WORK);
  repo.write(
    ".claude/handover.md",
    repo.read(".claude/handover.md").replace("the totals", "the totals\n2. Ask the zebra"),
  );

  expect(await repo.cli("done", "--summary", "shipped")).toMatch(
    /still open: "Translate the labels"[\s\S]*The rounding test is off[\s\S]*Committed/,
  );

  const [document, brief] = [repo.read(".claude/handover.md"), await repo.cli("brief")];
  for (const text of [document, brief]) {
    expect(text).not.toMatch(/Ship the cart|No coupons|Polish|zebra|Translate/);
    expect(text).toMatch(/Prices are in cents/);
  }
  for (const word of ["coupons", "zebra", "Translate"])
    expect(await repo.json("recall", word)).toMatchObject([{ kind: "finished work" }]);
  expect((await repo.handover(["done"])).stderr).toContain("There is no work to end");
});

test("a dry run changes nothing", async ({ repo }) => {
  await repo.save(WORK);
  const before = [repo.read(".claude/handover.md"), await repo.json("log")];
  expect(await repo.cli("done", "--dry-run")).toContain('This would end "Ship the cart"');
  expect([repo.read(".claude/handover.md"), await repo.json("log")]).toEqual(before);
});

test.for([
  ["handover done --summary x", "ask"],
  ["node /opt/handover/dist/cli.cjs done", "ask"],
  ["handover done --dry-run", undefined],
  ['echo "$i" done', undefined],
])("the agent's `%s` gets the answer %s", async ([command, decision], { mcp }) => {
  expect((await mcp.beforeShell(command)).decision).toBe(decision);
});

test("work that was never handed over ends too, and is not recovered", async ({ repo }) => {
  repo.write("cart.js", "cart");
  const session = new Transcript(repo.project).user("Build the cart").edit("cart.js").answer("Built.");
  session.store(repo);
  expect((await repo.handover(["done"], { env: { CLAUDE_CODE_SESSION_ID: session.id } })).stdout).toContain(
    'Ended "Build the cart"',
  );
  expect((await repo.hook({ hook_event_name: "SessionStart", session_id: "next" })).context).not.toContain(
    "Build the cart",
  );
});
