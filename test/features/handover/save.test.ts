import { mkdirSync, readFileSync, rmSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";
import { Transcript } from "../../harness/transcript.ts";

const DOCUMENT = ".claude/handover.md";
const change = { summary: "work" };
const filesIn = async (repo, commit) =>
  (await repo.git("ls-tree", "-r", "-z", "--name-only", commit)).split("\0").filter(Boolean);
const snapshotIn = (answer) => /snapshot (\w{8})/.exec(answer)[1];

test("odd paths, renames and deletions are committed literally, from any folder", async ({ repo }) => {
  await repo.commit("more", { "old.txt": "old", "gone.txt": "gone" });
  await repo.git("mv", "old.txt", "new.txt");
  rmSync(repo.path("gone.txt"));
  const names = ["*.txt", "-rf", ":(top)x", "a b/ünï.txt"];
  for (const name of names) repo.write(name, name);
  await repo.handover(["save"], { cwd: "a b", input: JSON.stringify(change) });
  expect(await filesIn(repo, "HEAD")).toEqual([DOCUMENT, "README.md", "new.txt", ...names].sort());
  expect(await repo.git("status", "--porcelain")).toBe("");
});

test("secrets, large files and nested repositories are left out and named", async ({ repo }) => {
  repo.write(".env", "A=1");
  repo.write(".env.example", "A=");
  repo.write("deploy", `-----BEGIN OPENSSH ${"PRIVATE"} KEY-----`);
  truncateSync(repo.write("dump.bin", ""), 200 * 2 ** 20);
  await repo.git("init", "--quiet", "vendor");
  await repo.git("add", ".env");
  const answer = await repo.save(change);
  expect(await filesIn(repo, "HEAD")).toEqual([DOCUMENT, ".env.example", "README.md"]);
  for (const named of [".env (may hold", "deploy (holds a key", "dump.bin (200 MB", "vendor/ (a repository"])
    expect(answer).toContain(named);
  expect(await repo.git("status", "--porcelain")).toContain("A  .env");
});

test("a submodule's new commit is recorded, and its uncommitted work is named", async ({ repo }) => {
  const inner = (...args) => repo.git("-C", "lib", ...args);
  await repo.git("init", "--quiet", "lib");
  await inner("commit", "--allow-empty", "-m", "one");
  await repo.commit("add lib");
  await inner("commit", "--allow-empty", "-m", "two");
  await repo.save(change);
  expect(await repo.git("rev-parse", "HEAD:lib")).toBe(await inner("rev-parse", "HEAD"));
  repo.write("lib/new.txt", "x");
  expect(await repo.save(change)).toContain("lib (a submodule with uncommitted work");
});

async function conflict(repo, operation) {
  await repo.git("checkout", "--quiet", "-b", "side");
  await repo.commit("side", { "README.md": "side" });
  await repo.git("checkout", "--quiet", "main");
  await repo.commit("main", { "README.md": "main" });
  await repo.run("git", [operation, "side"]);
}

test.for([
  [
    "a hook refuses",
    (repo) => repo.write(".git/hooks/pre-commit", "#!/bin/sh\necho lint says no >&2; exit 1", 0o755),
    /lint says no/,
  ],
  [
    "signing fails",
    (repo) => repo.write(".git/config", `${repo.read(".git/config")}[commit]\ngpgsign=true\n[gpg]\nprogram=false\n`),
    /failed to sign/,
  ],
  [
    "there is no identity",
    (repo) => repo.write(join(repo.home, ".gitconfig"), "[user]\nuseConfigOnly=true"),
    /no identity/,
  ],
  ["a merge is under way", (repo) => conflict(repo, "merge"), /a merge is under way/],
  ["a rebase is under way", (repo) => conflict(repo, "rebase"), /a rebase is under way/],
  ["HEAD is detached", (repo) => repo.git("checkout", "--quiet", "--detach"), /HEAD is detached/],
  [
    "the setting says so",
    (repo) => repo.write(".claude/handover.json", '{"git": "snapshot"}'),
    /setting is "snapshot"/,
  ],
  [
    "the setting is misspelt",
    (repo) => repo.write(".claude/handover.json", '{"git": "of"}'),
    /could not be read[\s\S]*git: Invalid option/,
  ],
])("when %s, the work goes into a snapshot and the index is as it was", async ([, arrange, reason], { repo }) => {
  await arrange(repo);
  repo.write("partly.txt", "staged");
  await repo.git("add", "partly.txt");
  repo.write("partly.txt", "unstaged");
  const state = async () => [await repo.git("rev-parse", "HEAD"), readFileSync(repo.path(".git/index"))];
  const before = await state();

  const answer = await repo.save(change);
  expect(answer).toMatch(reason);
  expect(await state()).toEqual(before);
  expect(await repo.git("show", `${snapshotIn(answer)}:partly.txt`)).toBe("unstaged");
  expect(await filesIn(repo, snapshotIn(answer))).toContain(DOCUMENT);
});

test("off and --no-commit leave git alone", async ({ repo }) => {
  await repo.save(change, "--no-commit");
  repo.write(".claude/handover.json", '{"git": "off"}');
  await repo.save(change);
  expect(await repo.git("log", "--all", "--format=%s")).toBe("initial");
  expect((await repo.json("show")).generation).toBe(2);
});

test("it works with no repository, from a subfolder too, and with no commits", async ({ box }) => {
  expect(await box.save(change)).toContain("not a git repository");
  box.write("deep/file", "");
  await box.handover(["save"], { cwd: "deep", input: JSON.stringify(change) });
  await box.git("init", "--quiet");
  expect(await box.save(change)).toMatch(/generation 3.*\nCommitted 2 files/);
});

test("an ignored .claude/ stays ignored, and the answer says so", async ({ repo }) => {
  repo.write(".gitignore", ".claude/\n");
  expect(await repo.save(change)).toContain("the document was not committed");
  expect(await filesIn(repo, "HEAD")).toEqual([".gitignore", "README.md"]);
});

test("twenty sessions that hand over at once make twenty generations", async ({ repo }) => {
  await Promise.all(
    Array.from({ length: 20 }, (_, n) => repo.save({ summary: `s${n}`, learnings: [{ text: `fact ${n}` }] })),
  );
  expect(await repo.json("show")).toMatchObject({ generation: 20, learnings: { length: 20 } });
  expect(await repo.git("rev-list", "--count", "HEAD")).toBe("21");
});

test("past a soft cap the answer asks for curation and nothing is dropped", async ({ repo }) => {
  const questions = Array.from({ length: 6 }, (_, n) => ({ text: `Question ${n}?` }));
  expect(await repo.save({ ...change, questions })).toContain("Time to curate: 6 open questions");
  expect((await repo.json("show")).questions).toHaveLength(6);
});

test.for([DOCUMENT, ".claude"])(
  "%s as a link out of the project is neither read nor written",
  async (link, { repo }) => {
    const outside = repo.write(join(repo.home, "handover.md"), "## Learnings\n- private\n");
    if (link === DOCUMENT) mkdirSync(repo.path(".claude"));
    symlinkSync(link === DOCUMENT ? outside : repo.home, repo.path(link));
    for (const command of ["save", "brief", "show"]) {
      expect(await repo.handover([command], { input: JSON.stringify(change) })).toMatchObject({
        code: 1,
        stdout: "",
        stderr: expect.stringContaining("outside the project"),
      });
    }
    expect(repo.read(outside)).toBe("## Learnings\n- private\n");
  },
);

test("a secret reaches neither the document nor the commit", async ({ repo }) => {
  const token = `ghp_${"a1".repeat(18)}`;
  await repo.save({ summary: token, nextSteps: [token], deadEnds: [{ text: "x", command: token }] });
  expect(await repo.git("log", "--patch")).not.toContain("ghp_");
});

test("a failing command is recorded until a later session sees it pass", async ({ repo }) => {
  const saveAfter = async (transcript) => {
    transcript.store(repo);
    await repo.save(change, "--session", transcript.id);
    return (await repo.json("show")).failingTests;
  };
  const session = () => new Transcript(repo.project).user("go");
  expect(
    await saveAfter(session().bash("npm test", "Exit code 1\nFAIL cart", true).bash("ls x", "Exit code 2", true)),
  ).toEqual(["npm test → FAIL cart"]);
  expect(await saveAfter(session())).toHaveLength(1);
  expect(await saveAfter(session().bash("npm test 2>&1 | tail", "ok"))).toEqual([]);
});
