import { readdirSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";

const userFolder = (box) => join(box.home, ".claude/handover");
const refsOf = (box, folder = ".") => box.git("-C", folder, "for-each-ref", "--format=%(refname)");
const saveIn = (box, folder) => box.succeed(["save"], { cwd: box.path(folder), input: '{"summary": "one"}' });

/** Leaves a document, state and a snapshot. */
async function use(repo) {
  repo.configure({ git: "snapshot" });
  repo.write("cart.js", "work\n");
  await repo.save({ summary: "one", goal: "Coupons" });
}

test("a purge lists and removes the state of every known project, and nothing of the user's", async ({ repo }) => {
  await repo.cli("install");
  await use(repo);
  await repo.git("update-ref", "refs/handover-board/jobs", "HEAD");
  await repo.git("symbolic-ref", "refs/handover/link", "refs/heads/main");
  await repo.git("branch", "handover/mine");
  await repo.git("worktree", "add", "--quiet", "--detach", "../tree");
  await repo.git("clone", "--quiet", ".", "../other");
  repo.write("../plain/notes.txt", "mine");
  for (const folder of ["../tree", "../other", "../plain"]) await saveIn(repo, folder);
  repo.write(join(userFolder(repo), "mine.txt"), "mine");
  symlinkSync(repo.path("../plain"), repo.path(".git/handover/link"));
  const [status, document] = [await repo.git("status", "--short"), repo.read(".claude/handover.md")];

  const output = await repo.succeed(["uninstall", "--purge"], { cwd: repo.home });

  expect(output).toMatch(/^Handover has stored:\n[\s\S]*other\/\.git\/handover[\s\S]*git refs in[\s\S]*Removed all/);
  expect(await refsOf(repo)).toBe("refs/heads/handover/mine\nrefs/heads/main");
  expect(await refsOf(repo, "../other")).not.toContain("refs/handover");
  expect([".git/handover", "../other/.git/handover"].filter((path) => repo.exists(path))).toEqual([]);
  expect(readdirSync(userFolder(repo))).toEqual(["config.json", "mine.txt"]);
  expect(readdirSync(join(repo.home, ".claude/skills"))).toEqual([]);
  expect([await repo.git("status", "--short"), repo.read(".claude/handover.md")]).toEqual([status, document]);
  expect(readdirSync(repo.path("../plain"), { recursive: true }).sort()).toEqual([
    ".claude",
    ".claude/handover.md",
    "notes.txt",
  ]);
  expect(await repo.cli("uninstall", "--purge")).toContain("Handover has nothing stored.");
});

test("a dry run lists in JSON what a purge then removes, and a plain uninstall keeps it", async ({ repo }) => {
  await use(repo);
  await repo.cli("uninstall");
  const { stored, purged } = await repo.json("uninstall", "--purge", "--dry-run");
  expect(purged).toBe(false);
  expect(stored.projects).toMatchObject([
    {
      root: repo.project,
      entries: expect.arrayContaining(["work"]),
      refs: [expect.stringMatching(/^refs\/handover\//)],
    },
  ]);
  expect(await repo.json("uninstall", "--purge")).toMatchObject({ stored, purged: true, statuslineRemoved: false });
});

test("a purge reaches submodules and state of a newer version, and names a project that has moved", async ({
  repo,
}) => {
  await repo.git("clone", "--quiet", ".", "../library");
  await repo.git("-c", "protocol.file.allow=always", "submodule", "add", repo.path("../library"), "library");
  await repo.git("-C", "library", "update-ref", "refs/handover/1", "HEAD");
  await use(repo);
  await saveIn(repo, "../library");
  renameSync(repo.path("../library"), repo.path("../moved"));
  for (const name of readdirSync(join(userFolder(repo), "projects"))) {
    const path = join(userFolder(repo), "projects", name);
    repo.write(path, JSON.stringify({ ...JSON.parse(repo.read(path)), version: 99 }));
  }
  expect(await repo.succeed(["uninstall", "--purge"], { cwd: repo.home })).toContain(
    "library is gone. If it has moved",
  );
  expect((await refsOf(repo)) + (await refsOf(repo, "library"))).not.toContain("refs/handover");
});

test("a project that can't be purged is named, and a second try finds it again", async ({ repo }) => {
  await use(repo);
  const lock = repo.write(".git/packed-refs.lock", "");
  const { code, stdout } = await repo.handover(["uninstall", "--purge"], { cwd: repo.home });
  expect([code, stdout]).toEqual([1, expect.stringContaining(`Not all was removed in ${repo.project}`)]);
  await repo.check("rm", [lock]);
  await repo.succeed(["uninstall", "--purge"], { cwd: repo.home });
  expect(await refsOf(repo)).toBe("refs/heads/main");
});

test.for([["--dry-run"], ["--purge", "--agent", "codex"]])("uninstall %s is a wrong use", async (flags, { box }) => {
  expect((await box.handover(["uninstall", ...flags])).code).toBe(2);
});

test("an agent that tries a purge makes the client ask the user", async ({ mcp }) => {
  for (const command of ["handover uninstall --purge", "cd / && node dist/cli.cjs uninstall --json --purge"])
    expect(await mcp.beforeShell(command)).toMatchObject({
      decision: "ask",
      reason: expect.stringContaining("delete"),
    });
  expect((await mcp.beforeShell("handover uninstall")).decision).toBeUndefined();
});
