import { realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";
import { CHECKOUT } from "../../harness/sandbox.ts";

/** Permissions do not stop root. So `action` comes before each git that hashes files, and `access` sees nothing amiss. */
function beforeHashing(repo, action) {
  const real = realpathSync(`${repo.bin}/git`);
  rmSync(`${repo.bin}/git`);
  const script = `#!/bin/sh\ngit="${real}"\ncase "$*" in *--stdin-paths*) ${action};; esac\nexec "$git" "$@"\n`;
  repo.write(`${repo.bin}/git`, script, 0o755);
}

/** Git is handed a folder in the place of each `.db` file, and fails to read it. */
const lockDatabases = (repo) => beforeHashing(repo, `sed 's/.*[.]db"/".git"/' | "$git" "$@"; exit`);

test("a file that git cannot read is left out and named, and the rest can be restored", async ({ repo, mcp }) => {
  await repo.commit("data", { "tracked.db": "old" });
  for (const name of ["README.md", "a.txt", "new.db", "tracked.db", "z.txt"]) repo.write(name, "work");
  lockDatabases(repo);

  await mcp.hook("UserPromptSubmit");
  expect((await mcp.beforeShell("ls")).notice).toMatch(/leave out tracked.db, new.db \(could not be read\)\.$/);
  expect(await repo.json("snapshots")).toMatchObject([{ files: ["README.md", "a.txt", "z.txt"] }]);

  repo.write("later.db", "work");
  await mcp.hook("UserPromptSubmit");
  expect((await mcp.beforeShell("ls")).notice).toMatch(/leave out later.db \(could/);

  rmSync(repo.path("a.txt"));
  await repo.handover(["restore"]);
  expect([repo.read("a.txt"), repo.read("tracked.db")]).toEqual(["work", "work"]);
});

test("the guard asks only if the command would destroy that file", async ({ repo, mcp }) => {
  for (const name of ["README.md", "new.db"]) repo.write(name, "work");
  lockDatabases(repo);
  await mcp.beforeShell("ls");
  expect(await mcp.beforeShell("git reset --hard")).toEqual({
    context: expect.stringContaining("Not in the snapshot: new.db (could not be read)"),
  });
  expect(await mcp.beforeShell("git clean -f")).toMatchObject({
    decision: "ask",
    reason: expect.stringContaining("new.db"),
  });
});

test("a failure to store is not blamed on the files", async ({ repo, mcp }) => {
  repo.write("README.md", "work");
  beforeHashing(repo, `case "$*" in *" -w"*) echo "No space left" >&2; exit 128;; esac`);
  expect((await mcp.beforeShell("ls")).notice).toMatch(/could not snapshot.*No space left/);
});

test("an agent with a process for each event names the file once", async ({ repo }) => {
  for (const name of ["README.md", "new.db"]) repo.write(name, "work");
  lockDatabases(repo);
  const input = JSON.stringify({ hook_event_name: "UserPromptSubmit", session_id: "s1", cwd: repo.project });
  const prompt = () => repo.check(process.execPath, [join(CHECKOUT, "launch.cjs"), "agent", "codex"], { input });
  expect(await prompt()).toContain("new.db (could not be read)");
  expect(await prompt()).toBe("");
});
