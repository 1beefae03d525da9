import { symlinkSync } from "node:fs";
import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";
import { until } from "../../harness/sandbox.ts";
import { Transcript } from "../../harness/transcript.ts";

test("recall finds identifiers, paths, inflected words and text without spaces", async ({ repo }) => {
  const texts = [
    "parseHTTPHeader chokes on tabs",
    "max_retry_count is ignored",
    "See src/auth/token.ts first",
    "Миграции запускаются вручную",
    "認証キャッシュは一時間で失効する",
    "Die Größe der Warteschlange",
    "Caching hides the bug",
  ];
  await repo.save({ summary: "one", learnings: texts.map((text) => ({ text })) });
  const queries = ["http header", "maxRetryCount", "auth/token.ts", "миграция", "キャッシュ", "grosse", "cached"];
  const firsts = await Promise.all(queries.map(async (query) => (await repo.json("recall", query))[0]?.text));
  expect(firsts).toEqual(texts);
  expect(await repo.cli("recall", "zebra")).toContain("Nothing was found");
});

test("it ranks current entries above retired ones, covers generations and checkpoints, and an id gives more", async ({
  repo,
  mcp,
}) => {
  await repo.save({ summary: "moved the queue", learnings: [{ text: "The queue is Redis" }] });
  const [{ id }] = (await repo.json("show")).learnings;
  await repo.save({
    summary: "two",
    learnings: [{ text: "The queue is NATS" }],
    retire: [{ id, reason: `we migrated ${"far ".repeat(60)}away` }],
  });
  const session = new Transcript(repo.project).user("Drain the queue at shutdown").answer("ok");
  await mcp.hook("Stop", { session_id: session.id, transcript_path: session.store(repo) });
  await until("the checkpoint", () => repo.exists(`.git/handover/checkpoints/${session.id}.json`));

  const kinds = (await repo.json("recall", "queue")).map(({ kind }) => kind);
  expect([kinds[0], kinds.toSorted()]).toEqual(["learning", ["generation", "learning", "retired", "session"]]);
  expect(await mcp.call("recall", { query: "redis" })).not.toContain("away");
  expect(await mcp.call("recall", { query: id })).toMatch(/Redis\nRetired: we migrated.*away/);
});

test("notes are listed by title and searched by section, and a link out of the project is not read", async ({
  repo,
}) => {
  repo.write(".claude/context/pay.md", "# Payments\nIntro\n## Refunds\nRefunds need an idempotency key.\n");
  symlinkSync(repo.write("../outside.md", "# Outside\nidempotency"), repo.path(".claude/context/link.md"));
  await repo.save({ summary: "one" });
  const brief = await repo.cli("brief");
  expect(brief).toContain("Payments (.claude/context/pay.md)");
  expect(brief).not.toMatch(/idempotency|Outside/);
  expect(await repo.json("recall", "idempotency")).toMatchObject([{ id: ".claude/context/pay.md:3", kind: "note" }]);
});

test("why names the session, the model, the request and the entries, across a rename", async ({ repo }) => {
  const session = new Transcript(repo.project)
    .user("Round totals to cents")
    .answer("Shall I?")
    .user("yes")
    .edit("old.js")
    .user("Now the readme, please")
    .edit("README.md");
  session.store(repo);
  await repo.commit("add", { "old.js": "export const total = 1;\n" });
  await repo.save({ summary: "one", deadEnds: [{ text: "Floats drift", files: ["old.js:1"] }, { text: "Unrelated" }] });
  await repo.git("mv", "old.js", "cart.js");
  await repo.commit("rename");

  expect(await repo.json("why", "cart.js")).toMatchObject({
    changes: [{ session: session.id, model: "claude-test", asked: "Round totals to cents" }],
    entries: [{ text: "Floats drift" }],
  });
});

test("an entry is told once a session, for its file or its command, and to each subagent", async ({ repo, mcp }) => {
  await repo.commit("code", { "src/a.js": "run();\n" });
  await repo.save({
    summary: "one",
    learnings: [{ text: "Generated from the schema", files: ["src/a.js:1"] }],
    deadEnds: [{ text: "Breaks the lock file", command: "npm audit fix --force" }],
  });

  expect(await mcp.beforeEdit("src/a.jsx")).toEqual({});
  expect((await mcp.beforeEdit("src/a.js")).context).toContain("Generated from the schema");
  expect(await mcp.beforeEdit("src/a.js")).toEqual({});
  for (const other of [{ session_id: "s2" }, { agent_id: "sub" }])
    expect((await mcp.beforeEdit("src/a.js", other)).context).toBeDefined();
  for (const line of ["npm audit", "echo npm audit fix --force"]) expect(await mcp.beforeShell(line)).toEqual({});
  expect((await mcp.beforeShell("cd src && npm audit fix  --force 2>&1 | tail")).context).toContain(
    "Breaks the lock file",
  );
});

test("status shows one project on a screen, and --all each project and worktree", async ({ repo }) => {
  await repo.save({
    summary: "one",
    goal: "Ship it",
    tasks: [{ subject: "Test" }],
    learnings: [{ text: "x", files: ["README.md"] }],
  });
  repo.write("README.md", "changed");
  new Transcript(repo.project, { minutesAgo: -1 }).user("Build the cart").edit("cart.js").store(repo);
  await repo.git("worktree", "add", "--quiet", "../tree");
  repo.write("../plain/x", "");
  await repo.handover(["save"], { cwd: "../plain", input: '{"summary":"no git"}' });

  const screen = await repo.cli("status");
  for (const fact of [
    "generation 1",
    "Ship it",
    "1 open: Test",
    "1 stale, 0 suppressed",
    "main, dirty",
    "Build the cart",
    "Next: `handover takeover",
  ])
    expect(screen).toContain(fact);
  expect((await repo.json("status", "--all")).map(({ root }) => root)).toEqual(
    ["../plain", ".", "../tree"].map((name) => repo.path(name)),
  );
});
