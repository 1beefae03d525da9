import { expect } from "vitest";
import { hazardsOf } from "#core/shell/hazards.ts";
import { invocations } from "#core/shell/invocations.ts";
import { test } from "../../harness/fixtures.ts";

const hazards = (line) => invocations(line, "/repo").flatMap(hazardsOf);

test.for([
  "git reset --hard",
  "git checkout -- .",
  "git checkout main",
  "git restore src",
  "git clean -fdx",
  "git stash drop",
  "git switch -f main",
  "git rebase --abort",
  "rm -rf src",
  "rm -fR src/*",
  "find . -name '*.js' -delete",
  "ls | xargs -n 1 rm",
  "npm test && git reset --har",
  `bash -lc 'sh -c "git clean -f"'`,
  "/usr/bin/git -c a=b --no-pager reset --hard",
  "FOO=1 sudo -u me env A=b git restore .",
  "echo $(git stash clear)",
  "for f in a b; do rm -r $f; done",
  "eval 'git reset --hard'",
  "bash <<END\ngit clean -f\nEND",
  "timeout 5 \\rm -r src",
  "git clean -fd -enode_modules",
  "git clean -f -e -n",
  "git clean -f --excl --dry-run",
  "git clean -fn --no-dry",
  "git clean -f -- -n",
  "git clean -f --end-of-options -n",
  "git reset --h",
  "git checkout -fbtopic",
  "git --config-env a.b=C reset --hard",
  "sudo --user me -Eg staff git clean -f",
  "timeout --signal KILL $LIMIT rm a",
  "stdbuf -o L xargs -a list rm",
  "bash -o pipefail +x -c -e 'git clean -f'",
  "find . -exec ls {} + -exec rm {} \\;",
])("%j can discard work", (line) => {
  expect(hazards(line)).not.toEqual([]);
});

test.for([
  "git status",
  "git checkout -b topic",
  "git clean -n",
  "git stash list",
  "git reset --soft HEAD~",
  "echo 'git reset --hard'",
  'git commit -m "rm -rf and git clean"',
  "cat <<END\nrm -rf /\nEND",
  "grep -r rm .",
  "# git reset --hard",
  "git constructor",
  "if then ((",
  "git clean -fe x --dry",
  "git checkout -bfix",
  "git switch -cfix",
  "git switch --force --no-force main",
  "git stash -m drop",
  "git merge -m --abort topic",
])("%j cannot", (line) => {
  expect(hazards(line)).toEqual([]);
});

test.for([
  ["git switch --force-create old main", { branch: "old", to: "main" }],
  ["git switch main --force-c=old", { branch: "old", to: "main" }],
  ["git checkout -Bold", { branch: "old", to: "HEAD" }],
  ["git branch -M new old", { branch: "old", to: "new" }],
  ["git rebase --onto=main HEAD~", { from: "HEAD~", to: "main" }],
  ["git update-ref -m why refs/heads/old main", { branch: "old", to: "main" }],
  ["git clean -fe keep src", { reach: { targets: [{ path: "/repo/src" }], repositories: false } }],
  ["git clean --force -df", { reach: { repositories: true } }],
  ["git restore -sSTABLE a", { reach: { targets: [{ path: "/repo/a" }] } }],
  ["rsync -a --delete from/ to --exclude keep", { cwd: "/repo/to" }],
  ["truncate -s 0 a", { cwd: "/repo/a" }],
  ["env -C lib git clean -f", { cwd: "/repo/lib" }],
])("an option's value is not taken for a flag or an operand in %j", ([line, hazard]) => {
  expect(hazards(line)).toMatchObject([hazard]);
});

test("cd and -C decide which repository is at risk, and a subshell's cd ends with it", () => {
  expect(hazards("cd a && git -C ../b clean -f; (cd /c; rm -r d); git restore .").map(({ cwd }) => cwd)).toEqual([
    "/repo/b",
    "/c/d",
    "/repo/a",
  ]);
});

test("the agent is told the snapshot's id and what is not in it, and no permission is granted", async ({
  repo,
  mcp,
}) => {
  expect(await mcp.beforeShell("git reset --hard")).toEqual({});
  repo.configure({ maxFileMegabytes: 0.001 });
  await repo.commit("data", { "data.csv": "" });
  repo.write("work.txt", "more work");
  repo.write("data.csv", "1,".repeat(1000));
  await repo.git("config", "alias.nuke", "!git clean -f");

  const answer = await mcp.beforeShell("git nuke");

  const [{ id, reason }] = await repo.json("snapshots");
  expect(answer).toEqual({
    context: expect.stringMatching(new RegExp(`restore ${id}.*\nNot in the snapshot: data.csv`)),
  });
  expect(reason).toBe("before git nuke");
});

test("removing what git ignores, a clean file or something outside says nothing", async ({ repo, mcp }) => {
  await repo.commit("ignore", { ".gitignore": "dist/\n" });
  repo.write("work.txt", "work");
  for (const line of ["rm -rf dist", "rm README.md", "rm -rf ../elsewhere"])
    expect(await mcp.beforeShell(line)).toEqual({});
  expect((await mcp.beforeShell("rm work.txt")).context).toContain("snapshot");
});

test("a dropped stash can be restored, with its untracked files", async ({ repo, mcp }) => {
  for (const name of ["README.md", "new.txt"]) repo.write(name, "stashed");
  await repo.git("stash", "--include-untracked");
  await mcp.beforeShell("git stash drop");
  await repo.git("stash", "drop");
  await repo.cli("restore");
  expect([repo.read("README.md"), repo.read("new.txt")]).toEqual(["stashed", "stashed"]);
});

test("dropping a WIP commit asks the user, unless something else holds it", async ({ repo, mcp }) => {
  await repo.save({ summary: "precious" });
  const decisions = (...lines) => Promise.all(lines.map(async (line) => (await mcp.beforeShell(line)).decision));
  const dropping = [
    "git reset --hard HEAD~1",
    "git branch -D main",
    "git checkout -B main HEAD^",
    "git switch --force-create main HEAD^",
    "git reset --hard $BASE",
    "rm -rf .git",
  ];

  expect(await decisions(...dropping)).toEqual(dropping.map(() => "ask"));
  expect((await mcp.beforeShell(dropping[0])).reason).toContain("precious");
  expect(await decisions("git reset --hard", "git reset --soft HEAD~1")).toEqual([undefined, undefined]);
  await repo.git("update-ref", "refs/remotes/origin/main", "HEAD");
  expect(await decisions(dropping[0])).toEqual([undefined]);
});

test("accepting a suppression is the user's to do", async ({ mcp }) => {
  expect((await mcp.beforeShell("cd x && npx handover accept a1 --reason ok")).decision).toBe("ask");
});

test("the settings turn the guards off", async ({ repo, mcp }) => {
  await repo.save({ summary: "one" });
  repo.write(".claude/handover.json", '{"guardCommands": false, "guardWipCommits": false}');
  expect(await mcp.beforeShell("git reset --hard HEAD~")).toEqual({});
});
