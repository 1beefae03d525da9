import { expect } from "vitest";
import { test } from "../../harness/fixtures.ts";
import { Mcp } from "../../harness/mcp.ts";

const SAVED = { context: expect.stringContaining("as snapshot") };

test("a command that the guard cannot understand gets a snapshot first, and no question", async ({ repo, mcp }) => {
  await repo.git("config", "alias.loop", "loop");
  await repo.git("config", "alias.first", "second");
  await repo.git("config", "alias.second", "reset --hard");
  expect(await mcp.beforeShell("diff =(ls) a")).toEqual({});
  const lines = {
    "a syntax error": "diff =(ls) a; git reset --hard",
    "a variable": "$GIT reset --hard",
    "deep nesting": `echo ${"$(".repeat(3000)}git reset --hard${")".repeat(3000)}`,
    "a cluster that overflows the option parser": `git reset -${"q".repeat(500_000)} --hard`,
    "the same behind a wrapper": `sudo -${"n".repeat(500_000)} git reset --hard`,
    "an alias that never ends": "git loop",
    "an alias of an alias": "git first",
  };
  for (const [name, line] of Object.entries(lines)) {
    repo.write("README.md", name);
    expect(await mcp.beforeShell(line), name).toEqual(SAVED);
    await repo.git("reset", "--hard");
    await repo.cli("restore");
    expect(repo.read("README.md")).toBe(name);
  }
});

test("restore takes back what such a command overwrote", async ({ repo, mcp }) => {
  await mcp.beforeShell("ls");
  repo.write("README.md", "work");
  await mcp.beforeShell("$EDITOR README.md");
  repo.write("README.md", "mangled");
  await repo.cli("restore");
  expect(repo.read("README.md")).toBe("work");
});

test("neither a file over the limit nor a failed snapshot makes a question of it", async ({ repo, mcp }) => {
  repo.configure({ maxFileMegabytes: 0.001 });
  await mcp.beforeShell("ls");
  repo.write("data.csv", "1,".repeat(1000));
  repo.write(".git/refs/handover", "in the way");
  expect(await mcp.beforeShell("diff =(ls) a")).toEqual({ notice: expect.stringContaining("could not tell") });
  await repo.check("rm", [".git/refs/handover"]);
  expect(await mcp.beforeShell("diff =(ls) a")).toEqual(SAVED);
});

test("the snapshot is taken in each repository that the command may reach", async ({ box }) => {
  await box.check("sh", ["-c", "git init -q api && git init -q ../lib"]);
  const mcp = await Mcp.start(box);
  for (const [folder, line] of [
    ["api", 'for r in *; do git -C "$r" clean -f; done'],
    ["../lib", "diff =(ls) a; cd '../lib' && git clean -f"],
  ]) {
    box.write(`${folder}/a.txt`, "work");
    expect((await mcp.beforeShell(line)).context, line).toContain(`in ${box.path(folder)} `);
  }
});
