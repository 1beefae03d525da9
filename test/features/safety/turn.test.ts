import { appendFileSync, chmodSync, readFileSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { expect } from "vitest";
import { shortHash } from "#core/platform/hash.ts";
import { test } from "../../harness/fixtures.ts";
import { Mcp } from "../../harness/mcp.ts";
import { until } from "../../harness/sandbox.ts";

const MB = 1024 * 1024;
const sh = (box, line, cwd = ".") => box.check("sh", ["-c", line], { cwd });
const modeOf = (box, name) => statSync(box.path(name)).mode & 0o777;

async function agentRuns(box, mcp, line) {
  await mcp.hook("UserPromptSubmit");
  const answer = await mcp.beforeShell(line);
  await sh(box, line);
  return answer;
}

test.for([
  "sed -i.bak s/day/year/ README.md",
  "mv b.txt README.md",
  "echo gone > README.md",
  ": > README.md",
  "cp b.txt README.md",
  "sh reset.sh",
  "git stash -q && git stash drop -q",
  `node -e "fs.rmSync('README.md')"`,
])("restore undoes %s", async (line, { repo, mcp }) => {
  await repo.commit("more", { "b.txt": "b", "reset.sh": "git reset -q --hard" });
  repo.write("README.md", "a day's work");
  await agentRuns(repo, mcp, line);
  await repo.cli("restore");
  expect([repo.read("README.md"), repo.read("b.txt")]).toEqual(["a day's work", "b"]);
});

test("the very bytes and modes come back, whatever git would make of them", async ({ repo, mcp }) => {
  await repo.git("config", "filter.strip.clean", "sed /output/d");
  await repo.commit("rules", { ".gitattributes": "*.nb filter=strip\n*.txt text\n" });
  await repo.git("config", "core.safecrlf", "true");
  await repo.git("config", "submodule.recurse", "true");
  const files = { "mixed.txt": "a\r\nb\n", "a.nb": "code\noutput\n", ".env": "KEY=1", 'odd "\\\nname': "odd" };
  for (const [name, content] of Object.entries(files)) repo.write(name, content, 0o600);

  await agentRuns(repo, mcp, "git clean -qf");
  await repo.cli("restore");

  for (const [name, content] of Object.entries(files))
    expect([repo.read(name), modeOf(repo, name)]).toEqual([content, 0o600]);
  chmodSync(repo.path(".env"), 0o666);
  await repo.cli("restore", ".env");
  expect(modeOf(repo, ".env")).toBe(0o600);
});

test("restore keeps what a filter hides in a clean file that it overwrites", async ({ repo, mcp }) => {
  await repo.git("config", "filter.strip.clean", "sed /output/d");
  await repo.commit("rules", { ".gitattributes": "*.nb filter=strip\n", "a.nb": "code\n" });
  repo.write("a.nb", "draft\n");
  await agentRuns(repo, mcp, "printf 'code\\noutput\\n' > a.nb; git add a.nb");
  await repo.cli("restore", (await repo.json("restore")).previous);
  expect(repo.read("a.nb")).toBe("code\noutput\n");
});

test.for(["--skip-worktree", "--assume-unchanged"])(
  "an edit behind %s is kept, and restore leaves it",
  async (flag, { repo, mcp }) => {
    await repo.git("update-index", flag, "README.md");
    repo.write("README.md", "local");
    repo.write("draft.txt", "draft");
    await agentRuns(repo, mcp, "rm draft.txt");
    repo.write("README.md", "local, later");
    const { snapshot, written, newer } = await repo.json("restore");
    expect([written, newer, repo.read("README.md")]).toEqual([["draft.txt"], ["README.md"], "local, later"]);
    await repo.cli("restore", snapshot, "README.md");
    expect(repo.read("README.md")).toBe("local");
  },
);

test("an ignored document comes back after git clean -xfd", async ({ repo, mcp }) => {
  await repo.commit("ignore", { ".gitignore": ".claude/\n" });
  await repo.save({ summary: "one" });
  const document = repo.read(".claude/handover.md");
  await agentRuns(repo, mcp, "git clean -qxfd");
  await repo.cli("restore");
  expect(repo.read(".claude/handover.md")).toBe(document);
});

test("in a subfolder, restore brings back the lost file and names the newer edit, however often it is run", async ({
  repo,
  mcp,
}) => {
  for (const name of ["src/lost.txt", "docs/edited.txt"]) repo.write(name, "then");
  await agentRuns(repo, mcp, "rm src/lost.txt");
  await agentRuns(repo, mcp, "echo now > docs/edited.txt");
  const { stdout } = await repo.handover(["restore"], { cwd: "src" });
  expect(stdout).toMatch(/Restored 1 file.*src\/lost.txt.\nLeft alone.*docs\/edited.txt/);
  await repo.cli("restore", /from (\w+)/.exec(stdout)[1]);
  expect([repo.read("src/lost.txt"), repo.read("docs/edited.txt")]).toEqual(["then", "now\n"]);
});

test("a file that a filter can no longer produce is named, and the rest is restored", async ({ repo, mcp }) => {
  await repo.commit("assets", { ".gitattributes": "*.bin filter=store\n", "a.bin": "a", "z.txt": "z" });
  repo.write("new.bin", "only in the snapshot");
  await agentRuns(repo, mcp, "rm a.bin new.bin z.txt");
  for (const [key, value] of Object.entries({ clean: "cat", smudge: "false", required: "true" }))
    await repo.git("config", `filter.store.${key}`, value);
  expect(await repo.handover(["restore"])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/Could not be restored.*a.bin/),
  });
  expect([repo.read("new.bin"), repo.read("z.txt")]).toEqual(["only in the snapshot", "z"]);
});

test("a heavy untracked folder is not copied, is named once, and is not destroyed unasked", async ({ repo, mcp }) => {
  for (let index = 0; index < 20; index++) repo.write(`data/${index}.bin`, Buffer.alloc(10 * MB, index));
  for (const name of ["data/notes.txt", "README.md"]) repo.write(name, "work");

  expect((await agentRuns(repo, mcp, "ls")).notice).toMatch(/leave out data\/.*17 more \(untracked files are over 50/);
  expect(await agentRuns(repo, mcp, "ls")).toEqual({});
  expect(await repo.json("snapshots")).toMatchObject([{ files: ["README.md", "data/notes.txt"] }]);

  const asks = {
    "git clean -fd": true,
    "rm -rf data": true,
    "rm data/*.bin": true,
    "find . -name '*.bin' | xargs rm": true,
    "git stash -u && git stash drop": true,
    "mv data ../old && rm -r ../old": true,
    "mv data ../old && rm README.md": false,
    "git reset --hard": false,
    "git clean -fd src": false,
    "git clean -fdX": false,
    "rm -f *.log data/notes.txt": false,
    "find . -name '*.pyc' -delete": false,
    'dir=$(mktemp -d); rm -rf "$dir"': false,
  };
  for (const [line, isAsked] of Object.entries(asks))
    expect((await mcp.beforeShell(line)).decision === "ask", line).toBe(isAsked);
});

test("removing a repository that holds work asks, since its snapshots would go with it", async ({ repo, mcp }) => {
  await sh(repo, "git init -q inner && echo work > inner/a.txt && git clone -q . copy");
  for (const line of ["rm -rf inner", "git clean -ffd", "rm -rf ../shop", "rm -rf ..", "rm -rf .git *"])
    expect((await mcp.beforeShell(line)).decision, line).toBe("ask");
  for (const line of ["rm -rf copy", "git clean -fd", "rm -rf inner/*", "cd copy && rm -rf .git"])
    expect((await mcp.beforeShell(line)).decision, line).toBeUndefined();
});

test("when a snapshot fails the person is told once, and asked before a destructive command", async ({ repo, mcp }) => {
  repo.write("README.md", "work");
  repo.write(".git/refs/handover", "in the way");
  expect(await agentRuns(repo, mcp, "ls")).toEqual({ notice: expect.stringContaining("could not snapshot") });
  expect(await mcp.beforeShell("git reset --hard")).toEqual({
    decision: "ask",
    reason: expect.stringContaining("the snapshot failed"),
  });
});

test("edits in a submodule are kept there", async ({ repo, mcp }) => {
  await sh(
    repo,
    "git clone -q . ../lib && git -c protocol.file.allow=always submodule -q add ../lib lib && git commit -qm lib",
  );
  await mcp.beforeShell("ls");
  repo.write("lib/README.md", "work");
  expect((await mcp.beforeShell("git submodule update --force")).context).toContain(`in ${repo.path("lib")}`);
  await repo.git("submodule", "update", "--force");
  await repo.cli("restore", "lib/README.md");
  expect(repo.read("lib/README.md")).toBe("work");
});

test("each repository below a plain folder gets snapshots, of the user's work and of the agent's", async ({ box }) => {
  await sh(box, "for r in api apps/web; do git init -q $r && echo user > $r/a.txt; done");
  const mcp = await Mcp.start(box);
  await agentRuns(box, mcp, "for r in api apps/web; do echo agent > $r/a.txt; done");
  await mcp.hook("Stop");
  for (const name of ["api", "apps/web"]) {
    await until("the turn's snapshot", async () => (await sh(box, "git for-each-ref", name)).split("\n").length === 2);
    await box.cli("restore", `${name}/a.txt`);
    expect(box.read(`${name}/a.txt`)).toBe("user\n");
  }
});

test("an interrupted turn's work is kept, although no hook fires", async ({ repo, mcp }) => {
  const transcript_path = repo.write("../s1.jsonl", "");
  await mcp.beforeEdit("new.txt", { transcript_path });
  repo.write("new.txt", "work");
  appendFileSync(
    transcript_path,
    `${JSON.stringify({ type: "user", message: { content: "[Request interrupted by user]" } })}\n`,
  );
  expect(await until("a snapshot", async () => (await repo.json("snapshots"))[0])).toMatchObject({
    files: ["new.txt"],
  });
});

test("snapshots are found after the folder has moved, those of older versions too", async ({ repo, mcp }) => {
  repo.write("README.md", "old work");
  const old = await repo.git(
    "commit-tree",
    "-p",
    "HEAD",
    "-m",
    "auto: turn ended",
    `${await repo.git("stash", "create")}^{tree}`,
  );
  await repo.git("update-ref", `refs/handover/${Date.now() - 1000}-${shortHash(repo.project)}-${old.slice(0, 8)}`, old);
  await repo.git("reset", "--hard");
  repo.write("draft.txt", "draft");
  await agentRuns(repo, mcp, "rm draft.txt");
  renameSync(repo.project, repo.path("../moved"));

  for (const name of ["README.md", "draft.txt"]) await repo.handover(["restore", name], { cwd: "../moved" });
  expect(["README.md", "draft.txt"].map((name) => readFileSync(repo.path(`../moved/${name}`), "utf8"))).toEqual([
    "old work",
    "draft",
  ]);
  renameSync(repo.path("../moved"), repo.project);
});

test("a thousand operands start no more processes than one", async ({ repo, mcp }) => {
  const real = await sh(repo, "command -v git").then((link) => realpathSync(link));
  rmSync(`${repo.bin}/git`);
  repo.write(`${repo.bin}/git`, `#!/bin/sh\necho >> "${repo.base}/calls"\nexec "${real}" "$@"\n`, 0o755);
  await repo.commit("ignore", { ".gitignore": "out*\n" });
  repo.write("work.txt", "work");
  async function callsFor(length) {
    repo.write(`${repo.base}/calls`, "");
    await mcp.beforeShell(`rm -rf ${Array.from({ length }, (_, index) => `out${index}`).join(" ")}`);
    return repo.read(`${repo.base}/calls`).length;
  }
  await callsFor(1);
  expect(await callsFor(1000)).toBe(await callsFor(1));
});

test("PowerShell's removers are guarded", async ({ repo, mcp }) => {
  await mcp.beforeShell("ls");
  repo.write("src/app.ts", "work");
  for (const command of [
    "rm .\\src\\app.ts",
    "rmdir src",
    "ri -Path:src -Recurse",
    "gci src *.ts | Remove-Item -Force",
  ])
    expect(
      (await mcp.hook("PreToolUse", { tool_name: "PowerShell", tool_input: { command } })).context,
      command,
    ).toContain("snapshot");
});
