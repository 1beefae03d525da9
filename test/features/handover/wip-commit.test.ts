import { appendFileSync, chmodSync, cpSync, readdirSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";
import { CHECKOUT } from "../../harness/sandbox.ts";
import { Transcript } from "../../harness/transcript.ts";

const DOCUMENT = ".claude/handover.md";
const change = { summary: "work" };
const tracked = async (repo) =>
  (await repo.git("ls-tree", "-r", "--name-only", "HEAD")).split("\n").filter((path) => path !== DOCUMENT);
const status = (repo) => repo.git("status", "--porcelain");
const start = (repo, session_id = "s1", more = {}) =>
  repo.hook({ hook_event_name: "SessionStart", source: "startup", session_id, ...more });

test("what lay untracked stays out, is named once, and can be included", async ({ repo }) => {
  for (const name of ["customers.csv", "draft.md", "opened.txt"]) repo.write(name, "before");
  for (let n = 0; n < 20; n++) repo.write(`data/${n}.bin`, "before");
  await start(repo);
  for (const name of ["new.js", "draft.md"]) repo.write(name, "work");
  chmodSync(repo.path("opened.txt"), 0o600);

  const answer = await repo.save(change);
  expect(answer).toMatch(/customers.csv \(untracked before the session\), 20 files in data\/.*"include"/);
  expect(await tracked(repo)).toEqual(["README.md", "draft.md", "new.js"]);
  expect(repo.read(".claude/handover.md")).not.toContain("customers");
  await start(repo, "s2");
  expect(await repo.save(change)).not.toContain("Left out");
  expect(await repo.save({ ...change, include: ["data/", "typo.csv"] })).toMatch(
    /Committed 21 [\s\S]*Not included.*typo/,
  );
  expect(await status(repo)).toBe("?? customers.csv\n?? opened.txt");
  repo.configure({ newFiles: "all" });
  await repo.save(change);
  expect(await status(repo)).toBe("");
});

test("a moved folder is work, and a file that only stops being ignored or tracked is not", async ({ repo }) => {
  await repo.commit("more", { ".gitignore": "private/\n", "src/a.js": "a", "local.db": "db" });
  repo.write("private/notes.txt", "mine");
  await start(repo);
  await repo.git("rm", "--quiet", "--cached", "local.db");
  await repo.git("commit", "--quiet", "-m", "untrack");
  repo.write(".gitignore", "");
  renameSync(repo.path("src"), repo.path("lib"));
  await repo.save(change);
  expect(await tracked(repo)).toEqual([".gitignore", "README.md", "lib/a.js"]);
});

test("an earlier session's files are work, and those that came between two sessions are not", async ({ repo }) => {
  const transcript = new Transcript(repo.project).user("Work");
  await start(repo, transcript.id, { transcript_path: transcript.store(repo) });
  await sleep(20);
  repo.write("made.js", "work");
  transcript.store(repo);
  await sleep(20);
  repo.write("between.csv", "mine");
  for (const session of ["s2", "s3"]) await start(repo, session);
  repo.write("before-clear.js", "work");
  await start(repo, "s4", { source: "clear" });
  await repo.save(change);
  expect(await status(repo)).toBe("?? between.csv");
});

test("a file that a command wrote just before its session was killed is work", async ({ repo }) => {
  const transcript = new Transcript(repo.project).user("Work");
  const transcript_path = transcript.store(repo);
  await start(repo, transcript.id, { transcript_path });
  const call = { type: "tool_use", id: "t1", name: "Bash", input: { command: "make >built.txt; sleep 99" } };
  appendFileSync(transcript_path, `${JSON.stringify({ type: "assistant", message: { content: [call] } })}\n`);
  await sleep(20);
  for (const name of ["built.txt", "mine.csv"]) repo.write(name, "x");
  await start(repo, "s2");
  await repo.save(change);
  expect(await status(repo)).toBe("?? mine.csv");
});

test("Handover's own files are committed, though they lay there before", async ({ repo }) => {
  await repo.cli("init", "--agents");
  await repo.save(change, "--no-commit");
  repo.write(".claude/handover.json", "{}");
  repo.write(".claude/context/api.md", "# API");
  await start(repo);
  await repo.save(change);
  expect(await status(repo)).toBe("");
});

test("the client's files and its sandbox's placeholders are never committed", async ({ repo }) => {
  for (const name of [".bashrc", ".gitconfig", ".vscode", "HEAD", "web/.claude/agents"]) repo.write(name, "", 0o444);
  for (const name of ["web/.claude/settings.local.json", "CLAUDE.local.md", "a/.claude/worktrees/x/y"])
    repo.write(name, "{}");
  for (const name of ["pkg/__init__.py", "web/.claude/settings.json"]) repo.write(name, "");
  await repo.git("add", ".bashrc");
  expect(await repo.save(change)).not.toContain("Left out");
  expect(await tracked(repo)).toEqual(["README.md", "pkg/__init__.py", "web/.claude/settings.json"]);
});

test("what the user has staged or marked keeps its meaning", async ({ repo }) => {
  const names = ["cached.txt", ".env", "skipped.txt", "assumed.txt", "moved.txt"];
  await repo.commit("more", Object.fromEntries(names.map((name) => [name, name])));
  for (const name of ["staged.txt", "intended.txt", "skipped.txt", "assumed.txt"]) repo.write(name, "local");
  await start(repo);
  await repo.git("add", "staged.txt");
  await repo.git("add", "-N", "intended.txt");
  await repo.git("rm", "--quiet", "--cached", "cached.txt", ".env");
  await repo.git("update-index", "--skip-worktree", "skipped.txt");
  await repo.git("update-index", "--assume-unchanged", "assumed.txt");
  await repo.git("mv", "moved.txt", "there.txt");
  repo.write("moved.txt", "a shim");

  expect(await repo.save(change)).toContain("cached.txt (taken out of git)");
  await repo.save(change);
  expect(await status(repo)).toBe("?? .env\n?? cached.txt");
  expect(await tracked(repo)).toEqual([
    "README.md",
    "assumed.txt",
    "intended.txt",
    "moved.txt",
    "skipped.txt",
    "staged.txt",
    "there.txt",
  ]);
  expect(await repo.git("show", "HEAD:skipped.txt", "HEAD:assumed.txt")).not.toContain("local");
  expect(await repo.git("ls-files", "-v", "assumed.txt", "skipped.txt")).toBe("h assumed.txt\nS skipped.txt");
});

test("with no session, a file that was taken out of git stays out of later commits too", async ({ repo }) => {
  await repo.git("rm", "--quiet", "--cached", "README.md");
  for (const summary of ["one", "two"]) await repo.save({ summary });
  expect(await status(repo)).toBe("?? README.md");
});

test("a change that adds a secret is in a snapshot and in no commit, even if it is included", async ({ repo }) => {
  const line = `const token = "ghp_${"x7Kq2mPz9RtV4bNw8LcY3hJd6FgS1aUe5Oi0"}";`;
  repo.write("api.js", line);
  await start(repo);
  repo.write("README.md", line);
  const answer = await repo.save({ ...change, include: ["api.js"] });
  expect(answer).toMatch(/Committed 1 file.*\nLeft out: README.md .*api.js/);
  expect(await repo.git("log", "--patch")).not.toContain("ghp_");
  for (const name of ["README.md", "api.js"])
    expect(await repo.git("show", `${/Snapshot (\w{8})/.exec(answer)[1]}:${name}`)).toBe(line);
});

test.for(["--no-sparse-index", "--sparse-index"])(
  "a sparse checkout (%s) loses no unseen file",
  async (flag, { repo }) => {
    await repo.commit("more", { "web/a.js": "a", "api/b.js": "b", ".claude/context/api.md": "# API" });
    await repo.save(change);
    await repo.git("sparse-checkout", "set", "--cone", flag, "web");
    for (const name of ["web/a.js", "api/new.js"]) repo.write(name, "work");
    expect(await repo.save({ summary: "in the cone" })).toContain("Committed 3 files");
    expect(await repo.git("show", `HEAD:${DOCUMENT}`)).toContain("in the cone");
    expect(await tracked(repo)).toEqual([".claude/context/api.md", "README.md", "api/b.js", "api/new.js", "web/a.js"]);
    expect([await status(repo), repo.exists("api/b.js")]).toEqual(["", false]);
  },
);

test("unwip stops at what another branch holds, leaves what is staged, and its files stay work", async ({ repo }) => {
  await repo.save({ summary: "on main" });
  await repo.git("checkout", "--quiet", "-b", "side");
  expect(await repo.json("unwip")).toMatchObject({ folded: [], pushed: false, heldBy: "main" });
  repo.write("side.js", "work");
  await repo.save({ summary: "on side" });
  await start(repo);
  repo.write("README.md", "staged");
  await repo.git("add", "README.md");

  expect(await repo.json("unwip")).toMatchObject({ folded: { length: 1 }, heldBy: "main" });
  expect(await status(repo)).toBe(` M ${DOCUMENT}\nM  README.md\n?? side.js`);
  await start(repo, "s2");
  await repo.save(change);
  expect(await status(repo)).toBe("");
});

test("with submodule.recurse, searches and snapshots work, and a submodule's edits stay", async ({ repo }) => {
  await repo.git("init", "--quiet", "lib");
  repo.write("lib/inner.txt", "one");
  await repo.git("-C", "lib", "add", ".");
  await repo.git("-C", "lib", "commit", "-m", "one");
  await repo.git("submodule", "add", "./lib", "lib");
  const code = "export function computeShippingCost(parcel) {\n  return parcel.weight * ratePerKilogram;\n}\n";
  await repo.commit("more", { "a.js": code });
  await repo.git("config", "submodule.recurse", "true");
  repo.write("lib/inner.txt", "edited");
  await repo.save({ ...change, learnings: [{ text: "By weight", files: ["a.js:1-3"] }] });
  rmSync(repo.path("a.js"));
  repo.write("b.js", `// Moved here.\n${code}`);
  await repo.save(change);
  expect(repo.read(DOCUMENT)).toContain("b.js:2-4");
  expect(await repo.json("unwip")).toMatchObject({ folded: { length: 2 }, snapshot: expect.any(String) });
  expect(repo.read("lib/inner.txt")).toBe("edited");
});

test("where .git is read-only the document is saved, and the answer says what was not", async ({ repo }) => {
  await repo.save(change);
  repo.write("README.md", "work");
  // Modes do not bind root, so there the save runs as nobody, from a copy that is open to all.
  const asUser = repo.write(join(repo.base, "as-user.cjs"), "if (process.getuid() === 0) process.setuid(65534);");
  for (const name of ["dist", "plugin.json"]) cpSync(join(CHECKOUT, name), join(repo.base, name), { recursive: true });
  await repo.git("config", "--global", "safe.directory", repo.project);
  const setModes = (folder, mode) => {
    for (const name of ["", ...readdirSync(folder, { recursive: true })]) chmodSync(join(folder, name), mode);
  };
  // The test run has a sandbox of its own around this one.
  for (const folder of [repo.base, dirname(tmpdir())])
    if (basename(folder).startsWith("handover-")) chmodSync(folder, 0o755);
  for (const folder of [repo.project, repo.home, repo.env.TMPDIR]) setModes(folder, 0o777);
  setModes(repo.path(".git"), 0o555);
  repo.onDispose(() => setModes(repo.path(".git"), 0o755));

  const save = (text) =>
    repo.check("node", ["--require", asUser, join(repo.base, "dist/cli.cjs"), "save"], {
      input: JSON.stringify({ summary: text, learnings: [{ text, files: ["README.md:1"] }] }),
    });
  for (const answer of await Promise.all(["first fact", "second fact"].map(save)))
    expect(answer).toMatch(/Saved generation.*\nNo commit: git's folder is read-only.*\nOnly the document was saved/);
  expect((await repo.json("show")).learnings).toHaveLength(2);
});
