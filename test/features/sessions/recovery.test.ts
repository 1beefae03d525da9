import { utimesSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";
import { until } from "../../harness/sandbox.ts";
import { Transcript } from "../../harness/transcript.ts";

const start = (box, source = "startup", more = {}) =>
  box.hook({ hook_event_name: "SessionStart", session_id: "new", source, ...more });
const DAYS = 24 * 60;
const worked = (repo, minutesAgo = 60) =>
  new Transcript(repo.project, { minutesAgo })
    .user("Build the cart, and never touch the API")
    .answer("The total is wrong because round() runs before the tax.")
    .edit("cart.js")
    .answer("Rounding is mended. Next I will add coupons.");
const store = (repo, session) => {
  const time = new Date(session.records.at(-1).timestamp);
  utimesSync(session.store(repo), time, time);
};
const checkpoint = async (repo, mcp, session) => {
  await mcp.hook("Stop", { session_id: session.id, transcript_path: session.store(repo) });
  await until("a checkpoint", () => repo.exists(`.git/handover/checkpoints/${session.id}.json`));
};

test("work after a handover is told with a large document, which is called older and stays untouched", async ({
  repo,
}) => {
  const learnings = Array.from({ length: 100 }, (_, n) => ({ text: `Fact ${n} ${"word ".repeat(50)}` }));
  await repo.save({ summary: "s", nextSteps: ["Start the cart"], instructions: [{ text: "Use pnpm" }], learnings });
  worked(repo, -1).store(repo);
  const { context, notice } = await start(repo);
  for (const fact of [
    "Use pnpm",
    "older than the recovered work",
    "never touch the API",
    "round() runs before",
    "add coupons",
  ])
    expect(context).toContain(fact);
  expect(context.length).toBeLessThanOrEqual(9000);
  expect(notice).not.toContain("Start the cart");
  expect(await repo.git("status", "--porcelain")).toBe("");
});

test("sessions that did nothing do not hide the one that worked", async ({ repo }) => {
  const crashed = worked(repo).edit("coupon.js");
  store(repo, crashed);
  for (let n = 0; n < 8; n++)
    store(
      repo,
      new Transcript(repo.project, { minutesAgo: 30 - n })
        .user("write a commit message")
        .bash("git diff")
        .answer("Add the cart"),
    );
  const { context } = await start(repo);
  expect(context).toContain("never touch the API");
  expect(context).not.toContain("commit message");
  expect((await repo.json("takeover")).session).toBe(crashed.id);
});

test("the rules of a session reach the one after next", async ({ repo }) => {
  store(repo, worked(repo));
  store(
    repo,
    new Transcript(repo.project, { minutesAgo: 10 }).user("continue").edit("coupon.js").answer("Coupons work."),
  );
  expect((await start(repo)).context).toMatch(/Coupons work[\s\S]*never touch the API/);
});

test.for(["over a week old", "older than the last handover"])(
  "work that is %s shrinks to a line",
  async (age, { repo }) => {
    store(repo, worked(repo, age === "over a week old" ? 8 * DAYS : 60));
    if (age !== "over a week old") await repo.save({ summary: "something else" });
    const { context, notice = "" } = await start(repo);
    expect(context.split("\n").filter((row) => /cart|round\(/.test(row))).toEqual([
      expect.stringContaining("/takeover"),
    ]);
    expect(notice).not.toContain("cart");
  },
);

test("a long session is told from its checkpoint and its end", async ({ repo, mcp }) => {
  const session = worked(repo);
  const read = () => session.tool("Read", {}, { text: "x".repeat(1e6) });
  read().user("And keep prices in cents").bash("npm test", "Exit code 1", true);
  read();
  await checkpoint(repo, mcp, session);
  session.bash("npm test", "3 passed").answer("Only the receipt is left to do.").store(repo);
  const { context } = await start(repo);
  for (const fact of ["never touch the API", "prices in cents", "cart.js", "receipt"]) expect(context).toContain(fact);
  expect(context).not.toMatch(/Still failing|its middle/);
});

test("a long turn stores a checkpoint as it goes", async ({ repo, mcp }) => {
  const session = worked(repo).tool("Read", {}, { text: "x".repeat(1e6) });
  await mcp.hook("PostToolBatch", { transcript_path: session.store(repo) });
  await expect.poll(() => repo.exists(".git/handover/checkpoints/s1.json"), { timeout: 20_000 }).toBe(true);
});

test("takeover puts the stated next step first, once, and keeps the document short", async ({ repo }) => {
  await repo.save({ summary: "s", nextSteps: ["Write docs"] });
  const session = worked(repo, -1);
  for (let n = 0; n < 100; n++) session.answer(`It fails because of cause_${n}. `.repeat(20)).edit("cart.js");
  session.answer("Next I will add coupons.").store(repo);
  for (const _ of [1, 2]) await repo.cli("takeover", session.id);
  expect((await repo.json("show")).nextSteps).toEqual(["Next I will add coupons. (recovered)", "Write docs"]);
  expect(repo.read(".claude/handover.md").length).toBeLessThan(4000);
});

test.for(["continue", "続けてください", "mach bitte weiter", "b"])(
  "neither a name nor “%s” replaces the work",
  async (prompt, { repo }) => {
    await repo.save({ summary: "s", goal: "A shop", workingOn: "The cart" });
    new Transcript(repo.project, { minutesAgo: -1 })
      .user(prompt)
      .add({ type: "custom-title", customTitle: "alpha" })
      .edit("a.js")
      .store(repo);
    await repo.cli("takeover");
    expect(await repo.json("show")).toMatchObject({ goal: "A shop", workingOn: "The cart" });
  },
);

test("a built-in command after a handover is no work, and one that starts a turn is", async ({ repo }) => {
  const session = worked(repo);
  session.store(repo);
  await repo.save({ summary: "s" }, "--session", session.id.slice(0, 8));
  const later = new Transcript(repo.project, { id: session.id, minutesAgo: -1 });
  later.parent = session.parent;
  const isHandedOver = async () => {
    repo.write(session.store(repo), session.text + later.text);
    return (await repo.json("sessions"))[0].handedOver;
  };
  later
    .user("<command-name>/diff</command-name>")
    .user("<command-name>/brand-new</command-name><command-args>on</command-args>");
  expect(await isHandedOver()).toBe(true);
  later.user("<command-name>/review</command-name>").answer("Looking.");
  expect(await isHandedOver()).toBe(false);
});

test("save takes `takeover` on the command line", async ({ repo }) => {
  const session = worked(repo);
  session.store(repo);
  expect(await repo.save({ summary: "the cart", takeover: session.id.slice(0, 6) })).toContain("Recovered session");
  expect(await repo.git("log", "--format=%s")).toBe("initial");
});

test("tasks in a shared list are found, also from outside the session", async ({ repo }) => {
  const session = worked(repo);
  session.store(repo);
  repo.write(join(repo.home, ".claude/tasks/team-list/1.json"), '{"id":"1","subject":"Add coupons"}');
  repo.env.CLAUDE_CODE_TASK_LIST_ID = "team list";
  await start(repo, "startup", { session_id: session.id });
  delete repo.env.CLAUDE_CODE_TASK_LIST_ID;
  expect((await repo.json("digest", session.id)).openTasks).toMatchObject([{ subject: "Add coupons" }]);
});

test("history that two forks copied is credited once", async ({ repo, mcp }) => {
  const source = worked(repo);
  await checkpoint(repo, mcp, source);
  for (const name of ["left", "right"]) {
    const fork = new Transcript(repo.project, { minutesAgo: 5 });
    fork.records.push(...source.records.map((record) => ({ ...record, sessionId: fork.id })));
    fork.parent = source.parent;
    await checkpoint(repo, mcp, fork.user(`Try the ${name} way`).edit(`${name}.js`));
  }
  expect((await repo.json("why", "cart.js")).changes).toMatchObject([{ session: source.id }]);
  expect(await repo.json("recall", "API")).toMatchObject([{ id: source.id.slice(0, 8) }]);
  expect(await repo.json("sessions")).toMatchObject([
    { title: "Try the right way", forkedFrom: source.id },
    { title: "Try the left way", forkedFrom: source.id },
    { id: source.id },
  ]);
});

test("after a compaction the goal, the next steps and the dead ends come back", async ({ repo }) => {
  await repo.save({ summary: "s", goal: "A shop", nextSteps: ["Add tax"], deadEnds: [{ text: "Floats drift" }] });
  const { context } = await start(repo, "compact", { transcript_path: worked(repo).compact("Little").store(repo) });
  for (const fact of ["A shop", "Add tax", "Floats drift", "never touch the API"]) expect(context).toContain(fact);
});

test("a resumed session hears only of handovers since it left", async ({ repo }) => {
  await repo.save({ summary: "moved to cents" });
  const resume = (session) => start(repo, "resume", { session_id: session.id, transcript_path: session.store(repo) });
  expect((await resume(worked(repo))).context).toContain("Generation 1: moved to cents");
  expect(await resume(worked(repo, -1))).toEqual({});
});

test("a session in a submodule is told of its parent's handover", async ({ repo }) => {
  await repo.git("clone", "--quiet", ".", "../lib");
  await repo.git("-c", "protocol.file.allow=always", "submodule", "--quiet", "add", repo.path("../lib"), "lib");
  await repo.save({ summary: "s" });
  expect((await start(repo, "startup", { cwd: repo.path("lib") })).context).toContain(repo.path(".claude/handover.md"));
});
