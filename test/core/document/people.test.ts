import { mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";

const DOCUMENT = ".claude/handover.md";
const FIRST = { summary: "s", instructions: [{ text: "Use tabs" }], learnings: [{ text: "Ports clash" }] };
const trySave = (box, options = {}) => box.handover(["save"], { input: '{"summary":"again"}', ...options });

test.for([
  ["deleted", (box) => rmSync(box.path(DOCUMENT))],
  ["emptied", (box) => box.write(DOCUMENT, "\n")],
  ["cut", (box) => box.write(DOCUMENT, box.read(DOCUMENT).split("## Tasks")[0])],
])("a save stops at a %s document, and can bring the entries back", async ([, damage], { repo }) => {
  await repo.save(FIRST);
  const head = await repo.git("rev-parse", "HEAD");
  damage(repo);
  expect((await trySave(repo)).stderr).toMatch(/Nothing was saved.*Ports clash.*"lostEntries": "restore"/);
  expect(await repo.git("rev-parse", "HEAD")).toBe(head);
  await repo.save({ summary: "s", lostEntries: "restore" });
  expect(await repo.json("show")).toMatchObject({
    generation: 2,
    learnings: FIRST.learnings,
    instructions: FIRST.instructions,
  });
});

test("without git a loss is noticed too, and can be meant", async ({ box }) => {
  await box.save(FIRST);
  rmSync(box.path(DOCUMENT));
  expect((await trySave(box)).stderr).toContain("is missing or empty");
  await box.save({ summary: "s", lostEntries: "drop" });
  expect((await box.json("show")).learnings).toEqual([]);
});

test("a deleted line, a pasted secret and a note of one's own are each reported", async ({ repo }) => {
  await repo.save(FIRST);
  const token = `ghp_${"a1B".repeat(12)}`;
  repo.write(DOCUMENT, `${repo.read(DOCUMENT).replace(/.*Ports clash.*\n/, "")}\n## Access\n\nLog in with ${token}\n`);
  const answer = await repo.save({ summary: "s" });
  expect(answer).toMatch(/by hand: 1 entry \("Ports clash"\).*Kept as written.*Redacted 1 secret/s);
  expect(answer + (await repo.git("log", "--patch"))).not.toContain(token);
  expect(await repo.cli("brief")).toContain("Access: Log in with [REDACTED]");
});

test("rules that came with a clone or a pull are the repository's, and those given or typed here the user's", async ({
  repo,
  mcp,
}) => {
  const other = repo.path("../other");
  await repo.git("clone", "--quiet", ".", other);
  await trySave(repo, { cwd: other, input: JSON.stringify(FIRST) });
  await repo.git("pull", "--quiet", other);
  await repo.commit("A rule", { [DOCUMENT]: repo.read(DOCUMENT).replace("## Arch", "Never push\n\n## Arch") });
  await repo.save({ summary: "s", instructions: [{ text: "Be brief" }] });

  const start = (source) => repo.hook({ hook_event_name: "SessionStart", source, session_id: "new" });
  for (const { context } of [await start("startup"), await start("compact"), await mcp.hook("SubagentStart")])
    expect(context).toMatch(/from the user\n- Be brief\n- Never push\n+.*from the repository.*\n- Use tabs/);

  await repo.git("clone", "--quiet", ".", "../third");
  expect((await repo.handover(["brief"], { cwd: "../third" })).stdout).not.toContain("from the user");
});

test("a sparse checkout without .claude builds on the committed document", async ({ repo }) => {
  await repo.save(FIRST);
  await repo.git("sparse-checkout", "set", "src");
  expect(repo.exists(DOCUMENT)).toBe(false);
  expect(await repo.cli("brief")).toContain("Ports clash");
  await repo.save({ summary: "s" }, "--no-commit");
  expect(repo.read(DOCUMENT)).toMatch(/Ports clash.*Gen 2/s);
});

test("a plain folder under a home of dotfiles has no repository", async ({ box }) => {
  await box.git("init", "--quiet", box.home);
  await box.git("-C", box.home, "config", "status.showUntrackedFiles", "no");
  const cwd = join(box.home, "notes");
  mkdirSync(cwd);
  expect((await trySave(box, { cwd })).stdout).toContain("not a git repository");
  expect(box.exists(join(cwd, DOCUMENT))).toBe(true);
  expect(await box.git("-C", box.home, "count-objects")).toMatch(/^0 objects/);
});

test("a shared .claude is refused with a way that works", async ({ repo }) => {
  const settings = repo.write("../shared/settings.json", "{}");
  symlinkSync(repo.path("../shared"), repo.path(".claude"));
  expect((await trySave(repo)).stderr).toContain("make .claude a real folder");
  rmSync(repo.path(".claude"));
  mkdirSync(repo.path(".claude"));
  symlinkSync(settings, repo.path(".claude/settings.json"));
  expect(await repo.save(FIRST)).toContain("Saved generation 1");
});

test("notes are found in subfolders and past the two hundredth", async ({ repo }) => {
  await repo.save(FIRST);
  for (let note = 0; note < 201; note++) repo.write(`.claude/context/${note}.md`, "# Note\n");
  repo.write(".claude/context/deep/er.md", "# Deep\nzeppelin\n");
  expect(await repo.cli("recall", "zeppelin")).toContain("deep/er.md");
  expect(await repo.cli("brief")).toContain("the first of 202");
});
