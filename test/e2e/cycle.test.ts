import { join } from "node:path";
import { expect } from "vitest";
import { Client, FREE_HAND, TASK_TOOLS } from "../harness/client.ts";
import { test } from "../harness/fixtures.ts";
import { bash, ours, write } from "../harness/model.ts";
import { Sandbox } from "../harness/sandbox.ts";

test("the installed plugin passes the client's strict validation", async ({ repo, client }) => {
  const output = await client.command("plugin", "validate", "--strict", join(repo.home, ".claude/skills/handover"));
  expect(output).toContain("Validation passed");
});

test("work, /handover with no prompt, a commit, and a new session that knows the next steps", async ({
  repo,
  client,
}) => {
  const task = { tool: "TaskCreate", input: { subject: "Expire old keys", description: "after one hour" } };
  await client.ask(
    "Add a cache",
    [write(repo.path("cache.js"), "export const cache = {};\n"), task, bash("node missing.js")],
    FREE_HAND,
    TASK_TOOLS,
  );
  expect(client.model.turns[0].text).not.toContain("# Handover");

  const change = {
    summary: "started the cache",
    nextSteps: ["Write evict() in cache.js"],
    instructions: [{ text: "No new dependencies" }],
  };
  const handover = await client.ask(
    "/handover eviction",
    [ours("facts"), ours("save", change)],
    ["--continue"],
    TASK_TOOLS,
  );
  const [skill, facts, saved] = client.model.turns.map(({ latest }) => latest);
  expect(handover.permission_denials).toEqual([]);
  expect(skill).toContain("if any: eviction");
  for (const fact of ["Expire old keys", "cache.js", "node missing.js", "main, dirty"]) expect(facts).toContain(fact);
  expect(saved).toMatch(/generation 1.*\nCommitted 2 files as \w{7}.*\nNow \/clear/);
  expect(await repo.git("log", "-1", "--format=%B")).toMatch(
    /^wip: handover — started the cache\n\nNext steps:\n1. Write evict\(\) in cache.js\n\nHandover-Work: w\w{8}$/,
  );
  expect(await repo.git("status", "--porcelain")).toBe("");

  await client.ask("continue");
  for (const known of ["Write evict() in cache.js", "No new dependencies", "Expire old keys"]) {
    expect(client.model.turns[0].text).toContain(known);
  }
});

test("after /clear the brief arrives, and a second handover records the new session", async ({ repo, client }) => {
  const conversation = client.open();
  const first = await conversation.say("/handover", ours("save", { summary: "one", nextSteps: ["Paint the shed"] }));
  await conversation.say("/clear");
  const second = await conversation.say("/handover", ours("save", { summary: "two" }));
  await conversation.close();

  expect(client.model.turns[0].text).toContain("1. Paint the shed");
  expect(conversation.output).toContain("Handover loaded (generation 1");
  expect(second.session_id).not.toBe(first.session_id);
  expect((await repo.json("show")).log.map(({ session }) => session)).toEqual([first.session_id, second.session_id]);
});

test("a handover asked for in plain words reaches the skill", async ({ repo, client }) => {
  const steps = [{ tool: "Skill", input: { skill: "handover:handover" } }, ours("save", { summary: "in plain words" })];
  const outcome = await client.ask("let's hand over", steps, ["--allowedTools", "Skill"]);
  expect(outcome.permission_denials).toEqual([]);
  expect(repo.read(".claude/handover.md")).toContain("Gen 1: in plain words");
});

test("a killed session is recovered by /takeover, with no commit", async ({ repo, client }) => {
  await client.askAndKill(
    "Rename the checkout button",
    [write(repo.path("button.js"), "// Pay\n"), bash("node test.js")],
    FREE_HAND,
  );
  const [{ id, live }] = await repo.json("sessions");
  expect(live).toBe(false);

  const change = { takeover: id.slice(0, 8), summary: "renaming the button", nextSteps: ["Write test.js"] };
  const outcome = await client.ask("/takeover", [ours("sessions"), ours("digest"), ours("save", change)]);
  const [, sessions, digest] = client.model.turns.map(({ latest }) => latest);
  expect(outcome.permission_denials).toEqual([]);
  expect(sessions).toMatch(/cut off in mid-turn +Rename the checkout button/);
  for (const fact of ["Rename the checkout button", "button.js", "node test.js"]) expect(digest).toContain(fact);
  expect(repo.read(".claude/handover.md")).toContain(
    `Gen 1 (takeover): recovered from session ${id.slice(0, 8)} — renaming the button`,
  );
  expect(await repo.git("log", "--format=%s")).toBe("initial");
});

test("a commit takes what any session made, by any means, and not what the user left lying", async ({
  repo,
  client,
}) => {
  repo.write("customers.csv", "private");
  await client.askAndKill("Start", [bash("echo a > by-shell.js")], FREE_HAND);
  repo.write("after-the-kill.csv", "private");
  await client.ask("Go on", [write(repo.path("by-tool.js"), "b"), bash("cp -p README.md copy.md")], FREE_HAND);
  repo.write("before-resuming.csv", "private");
  await client.ask("/handover", [ours("facts"), ours("save", { summary: "one" })], ["--continue"]);

  const [, facts, saved] = client.model.turns.map(({ latest }) => latest);
  for (const told of [facts, saved]) expect(told).toMatch(/include[\s\S]*customers.csv|customers.csv.*include/);
  expect(await repo.git("status", "--porcelain")).toBe(
    "?? after-the-kill.csv\n?? before-resuming.csv\n?? customers.csv",
  );
  await client.ask("/handover", [ours("save", { summary: "two", include: ["customers.csv"] })]);
  expect(client.model.turns[1].latest).toMatch(/Committed 2 files.*\nNow \/clear/);
});

test("what a session wrote before Handover was installed is work too", async ({ repo }) => {
  const client = await Client.create(repo);
  repo.write("customers.csv", "private");
  await client.askAndKill("Start", [write(repo.path("early.js"), "a")], FREE_HAND);
  await repo.cli("install");
  await client.ask("/handover", [ours("save", { summary: "one" })]);
  expect(await repo.git("status", "--porcelain")).toBe("?? customers.csv");
});

test("a session whose client runs is listed as live", async ({ repo, client }) => {
  const conversation = client.open();
  await conversation.say("Look around");
  await expect
    .poll(() => repo.json("sessions"), { timeout: 20_000 })
    .toMatchObject([{ title: "Look around", live: true }]);
  await conversation.close();
});

test("the hooks and the server run from a home with spaces, $, quotes and non-ASCII letters", async ({
  onTestFinished,
}) => {
  const box = new Sandbox({ home: "Zoë's $HOME dir", project: "mön projet" });
  onTestFinished(() => box.dispose());
  await box.cli("install");
  const client = await Client.create(box);
  await client.ask("/handover", [ours("save", { summary: "no git here", nextSteps: ["Buy milk"] })]);
  await client.ask("continue");
  expect(client.model.turns[0].text).toContain("1. Buy milk");
});
