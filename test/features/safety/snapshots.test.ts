import { readFileSync, readlinkSync, rmSync, statSync, symlinkSync } from "node:fs";
import { expect } from "vitest";
import { expiredSnapshots, MAX_SNAPSHOTS } from "#features/safety/git/prune.ts";
import { test } from "../../harness/fixtures.ts";
import { until } from "../../harness/sandbox.ts";

async function endTurn(repo, mcp) {
  const before = (await repo.json("snapshots")).length;
  await mcp.hook("Stop");
  return until("a snapshot", async () => {
    const all = await repo.json("snapshots");
    return all.length > before && all[0];
  });
}

test("a turn's end snapshots a partly staged tree, and leaves HEAD, the index and the files as they were", async ({
  repo,
  mcp,
}) => {
  for (const hook of ["pre-commit", "reference-transaction", "post-index-change"])
    repo.write(`.git/hooks/${hook}`, "#!/bin/sh\necho >> ran\n", 0o755);
  repo.write("README.md", "staged\n");
  await repo.git("-c", "core.hooksPath=none", "add", "README.md");
  await repo.git("config", "commit.gpgSign", "true");
  for (const name of ["README.md", "new.txt", ".env"]) repo.write(name, "unstaged\n");
  const state = async () => [
    readFileSync(repo.path(".git/index")),
    await repo.git("rev-parse", "HEAD"),
    repo.read("README.md"),
  ];
  const before = await state();

  const { id, files } = await endTurn(repo, mcp);

  expect(files).toEqual([".env", "README.md", "new.txt"]);
  expect(await repo.git("show", `${id}^2:README.md`)).toBe("staged");
  expect(await state()).toEqual(before);
  expect(repo.exists("ran")).toBe(false);
});

test("restore brings back edits, new files, modes, links and deletions, and can be undone", async ({ repo, mcp }) => {
  await repo.commit("more", { "old.txt": "old" });
  repo.write("README.md", "work");
  repo.write("-ü/a b*.sh", "echo", 0o755);
  symlinkSync("README.md", repo.path("link"));
  rmSync(repo.path("old.txt"));
  await endTurn(repo, mcp);
  await repo.check("sh", ["-c", "git reset -q --hard && git clean -qfd"]);
  repo.write("since.txt", "stays");
  await endTurn(repo, mcp);
  const index = readFileSync(repo.path(".git/index"));

  const { previous } = await repo.json("restore");

  expect([
    repo.read("README.md"),
    repo.read("since.txt"),
    readlinkSync(repo.path("link")),
    repo.exists("old.txt"),
  ]).toEqual(["work", "stays", "README.md", false]);
  expect(statSync(repo.path("-ü/a b*.sh")).mode & 0o100).toBeTruthy();
  expect(readFileSync(repo.path(".git/index"))).toEqual(index);
  await repo.cli("restore", previous);
  expect([repo.read("README.md"), repo.read("old.txt")]).toEqual(["# Shop\n", "old"]);
});

test("restore takes paths from the current folder, and never overwrites what no snapshot holds", async ({
  repo,
  mcp,
}) => {
  for (const name of ["src/a.txt", "src/b.txt", "notes.txt"]) repo.write(name, "then");
  const { id } = await endTurn(repo, mcp);
  repo.write(".gitignore", "notes.txt\n");
  for (const name of ["src/a.txt", "src/b.txt", "notes.txt"]) repo.write(name, "now");

  await repo.handover(["restore", id, "a.txt"], { cwd: "src" });
  expect([repo.read("src/a.txt"), repo.read("src/b.txt")]).toEqual(["then", "now"]);
  expect(await repo.handover(["restore", id])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/Not restored.*notes.txt/),
  });
  expect(repo.read("notes.txt")).toBe("now");
  expect((await repo.handover(["restore", id, "nope"])).stderr).toContain("has no nope");
  expect((await repo.handover(["restore", "abcdef12"])).stderr).toContain('no snapshot "abcdef12"');
});

test("pruning keeps 50 of each class for 30 days, and the newest while its working tree exists", () => {
  const snapshot = (reason, days, tree) => ({
    reason,
    tree,
    worktree: "w",
    parents: [],
    at: new Date(-days * 864e5).toISOString(),
  });
  const routine = Array.from({ length: MAX_SNAPSHOTS + 2 }, (_, index) => snapshot("auto: turn ended", 0, index));
  const rescues = [snapshot("before rm", 90, "a"), snapshot("before rm", 91, "b")];
  expect(expiredSnapshots([...routine, ...rescues], 0, new Set(["w"]))).toEqual([...routine.slice(-2), rescues[1]]);
  expect(expiredSnapshots([routine[0], ...rescues], 0, new Set())).toEqual(rescues);
});

test("a removed worktree's snapshots expire, although no new one is taken", async ({ repo, mcp }) => {
  const ages = { removed: 31, deleted: 31, recent: 29, present: 31, unmounted: 31 };
  let backdating = "";
  for (const [name, days] of Object.entries(ages)) {
    await repo.git("worktree", "add", "--quiet", `../${name}`);
    repo.write(`../${name}/${name}.env`, "KEY=1");
    await mcp.beforeEdit(`../${name}/a.txt`);
    const [{ ref, id }] = await repo.json("snapshots");
    backdating += `create ${ref.replace(/\d{13}/, Date.now() - days * 864e5)} ${id}\ndelete ${ref}\n`;
  }
  await repo.check("git", ["update-ref", "--stdin"], { input: backdating });
  for (const name of ["removed", "recent"]) await repo.git("worktree", "remove", "--force", `../${name}`);
  await repo.git("worktree", "lock", "../unmounted");
  for (const name of ["deleted", "unmounted"]) rmSync(repo.path(`../${name}`), { recursive: true });

  await mcp.hook("Stop");

  const held = async () => (await repo.json("snapshots")).flatMap(({ files }) => files).sort();
  await until("the pruning", async () => (await held()).length < 5);
  expect(await held()).toEqual(["present.env", "recent.env", "unmounted.env"]);
});

test("unwip folds only the unpushed WIP commits at the tip, and changes no file", async ({ repo }) => {
  const handOver = (name) => repo.write(name, name) && repo.save({ summary: name });
  await handOver("pushed");
  await repo.git("update-ref", "refs/remotes/origin/main", "HEAD");
  expect(await repo.cli("unwip")).toContain("already pushed");
  await handOver("buried");
  await repo.commit("real work");
  for (const name of ["one", "two"]) await handOver(name);
  repo.write("one", "edited since");

  expect(await repo.cli("unwip")).toMatch(/Folded 2 WIP commits.*\nUnder other commits/);
  expect(await repo.git("log", "-1", "--format=%s")).toBe("real work");
  expect(await repo.git("status", "--porcelain")).toBe(" M .claude/handover.md\n?? one\n?? two");
  expect(repo.read("one")).toBe("edited since");
});

test("unwip can fold a repository's first commit", async ({ box }) => {
  await box.git("init", "--quiet");
  await box.save({ summary: "first" });
  await box.cli("unwip");
  expect(await box.git("status", "--porcelain", "--branch")).toBe("## No commits yet on main\n?? .claude/");
});

test("restore leaves newer work on other files alone, committed or not, unless they are named", async ({
  repo,
  mcp,
}) => {
  await repo.commit("more", { "edited.txt": "old", "committed.txt": "old", "removed.txt": "old" });
  repo.write("README.md", "work");
  const { id } = await endTurn(repo, mcp);
  await repo.git("reset", "--quiet", "--hard");
  await repo.commit("later", { "committed.txt": "new" });
  repo.write("edited.txt", "new");
  rmSync(repo.path("removed.txt"));

  const { written, newer, previous } = await repo.json("restore");
  expect([written, newer]).toEqual([
    ["README.md", "removed.txt"],
    ["committed.txt", "edited.txt"],
  ]);
  expect((await repo.json("restore", previous)).written).toEqual(["README.md"]);
  expect((await repo.json("restore", id, ".")).written).toContain("edited.txt");
});

test("restore brings back the files of a commit that was dropped, and not those of another branch", async ({
  repo,
  mcp,
}) => {
  await repo.git("checkout", "-qb", "feature");
  await repo.commit("feature", { "feature.txt": "work" });
  repo.write("draft.txt", "draft");
  const { id } = await endTurn(repo, mcp);
  await repo.check("sh", ["-c", "git clean -qf && git checkout -q main"]);

  expect((await repo.json("restore", id)).written).toEqual(["draft.txt"]);
  await repo.git("branch", "-D", "feature");
  expect((await repo.json("restore", id)).written).toEqual(["feature.txt"]);
});

test("a WIP commit over a partly staged file keeps the staged version in a snapshot", async ({ repo }) => {
  repo.write("README.md", "staged");
  await repo.git("add", "README.md");
  repo.write("README.md", "work");
  const [, revision] = /git show (\S+):FILE/.exec(await repo.save({ summary: "one" }));
  expect([await repo.git("show", `${revision}:README.md`), await repo.git("show", "HEAD:README.md")]).toEqual([
    "staged",
    "work",
  ]);
});

test("a restore can be undone also when a guard's snapshot already held the present", async ({ repo, mcp }) => {
  repo.write("README.md", "work");
  const { id } = await endTurn(repo, mcp);
  await repo.git("reset", "--quiet", "--hard");
  repo.write("draft.txt", "draft");
  await mcp.beforeShell("git restore README.md");

  await repo.cli("restore", (await repo.json("restore", id)).previous);
  expect(repo.read("README.md")).toBe("# Shop\n");
});
