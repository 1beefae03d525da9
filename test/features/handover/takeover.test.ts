import { mkdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";
import { Transcript } from "../../harness/transcript.ts";

const titles = async (box) => (await box.json("sessions")).map(({ title }) => title);

test("takeover records the newest session's facts with no model and no commit", async ({ repo }) => {
  new Transcript(repo.project, { minutesAgo: 500 }).user("Older").store(repo);
  const session = new Transcript(repo.project)
    .user("Add coupons")
    .todos({ "Validate codes": "in_progress" })
    .edit("coupon.ts")
    .edit("cart.ts")
    .bash("npm test", "Exit code 1", true);
  session.store(repo);
  utimesSync(repo.write("coupon.ts", ""), 1, 1);
  repo.write("cart.ts", "edited since");

  const answer = await repo.cli("takeover");
  expect(answer).toMatch(/Changed since that session: cart\.ts/);
  expect(answer).not.toContain("coupon.ts");
  expect(repo.read(".claude/handover.md")).toContain(
    `Gen 1 (takeover): recovered from session ${session.id.slice(0, 8)} — Add coupons`,
  );
  expect(await repo.git("log", "--all", "--format=%s")).toBe("initial");
  const brief = await repo.cli("brief");
  for (const fact of ["Goal: Add coupons", "Validate codes", "coupon.ts", "Failing: npm test"])
    expect(brief).toContain(fact);
  expect(await repo.json("sessions")).toMatchObject([{ handedOver: true }, { handedOver: false }]);
});

test("the current session is not the default, and work after a handover is not handed over", async ({ repo }) => {
  const earlier = new Transcript(repo.project).user("Earlier");
  const current = new Transcript(repo.project, { minutesAgo: -5 }).user("Current");
  for (const session of [earlier, current]) session.store(repo);
  await repo.save({ summary: "s" }, "--session", current.id);
  const { stdout } = await repo.handover(["takeover"], { env: { CLAUDE_CODE_SESSION_ID: current.id } });
  expect(stdout).toContain(earlier.id.slice(0, 8));
  expect(await repo.json("sessions")).toMatchObject([{ title: "Current", handedOver: false }, { handedOver: true }]);
});

test.for([
  ["my_app v1.2", "my-app-v1-2"],
  ["магазин", "счётчик"],
])("%s and %s never mix", async (names, { box }) => {
  for (const name of names) {
    mkdirSync(box.path(name));
    new Transcript(box.path(name)).user(name).store(box);
  }
  for (const name of names) {
    expect(JSON.parse((await box.handover(["sessions", "--json"], { cwd: name })).stdout)).toMatchObject([
      { title: name },
    ]);
  }
});

test("sessions from subfolders count, and those of a nested repository do not", async ({ repo }) => {
  repo.write("src/a", "");
  await repo.git("init", "--quiet", "nested");
  for (const folder of ["src", "nested"]) new Transcript(repo.path(folder)).user(folder).store(repo);
  expect(await titles(repo)).toEqual(["src"]);
});

test.for(["seen by a hook", "known by its branch"])(
  "a removed worktree's session is recoverable when %s",
  async (how, { repo }) => {
    const seen = how === "seen by a hook";
    const worktree = join(repo.base, seen ? "elsewhere/tree" : "work/tree");
    await repo.git("worktree", "add", "--quiet", "-b", "feature", worktree);
    new Transcript(worktree, { gitBranch: seen ? "main" : "feature" }).user("In the worktree").edit("a.ts").store(repo);
    new Transcript(join(repo.base, "work/deleted-project")).user("Somebody else's").store(repo);
    if (seen) await repo.hook({ hook_event_name: "SessionStart", cwd: worktree });
    await repo.git("worktree", "remove", worktree);

    expect(await titles(repo)).toEqual(["In the worktree"]);
    await repo.cli("takeover");
    expect((await repo.json("show")).recovered.files).toEqual(["a.ts"]);
  },
);

test("a long transcript is listed from its ends, with the title the user gave it", async ({ repo }) => {
  const session = new Transcript(repo.project).user("First words");
  for (let n = 0; n < 5; n++) session.tool("Read", {}, { text: "x".repeat(100_000) });
  session.add({ type: "custom-title", customTitle: "Mine" }).add({ type: "ai-title", aiTitle: "Theirs" }).store(repo);
  expect(await repo.json("sessions")).toMatchObject([{ title: "Mine", branch: "main", ending: { kind: "cut-off" } }]);
});

test("an unknown or ambiguous session is an error that says so", async ({ repo }) => {
  expect((await repo.handover(["takeover"])).stderr).toContain("No earlier session");
  for (const id of ["abc-1", "abc-2"]) new Transcript(repo.project, { id }).user("x").store(repo);
  expect(await repo.handover(["digest", "abc"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("fits several sessions"),
  });
  expect(await repo.handover(["digest", "zzz"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("neither a file nor a session"),
  });
  expect((await repo.handover(["digest", "README.md"])).stderr).toContain("not a Claude Code transcript");
});

test("a session of another project is recovered with a warning, and one that is not found is named", async ({
  repo,
}) => {
  const foreign = new Transcript(join(repo.base, "elsewhere")).user("Hello world").store(repo);
  expect(await repo.cli("takeover", foreign)).toContain("which is not this project");
  expect(repo.read(".claude/handover.md")).not.toContain("has the rest");
  expect(await repo.save({ summary: "one" }, "--session", "typo")).toContain("No transcript of session typo");
});
