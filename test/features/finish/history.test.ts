// Which commits `done` rewrites and sends.
import { join } from "node:path";
import { expect } from "vitest";
import { addRemote, Checkout, cloneOf } from "../../harness/clones.ts";
import { Seat } from "../../harness/day.ts";
import { addForge, addHook, branch, CART, failure, handOver, subjects, WIP } from "../../harness/finishing.ts";
import { test } from "../../harness/fixtures.ts";
import { until } from "../../harness/sandbox.ts";

const LOGIN = { summary: "login", goal: "Passkey login", nextSteps: ["Store it"], work: "new" };

async function buried(repo) {
  await branch(repo, "--create", "cart");
  await handOver(repo, "a.js");
  await repo.commit("Round the totals", { "b.js": "b" });
  await handOver(repo, "c.js");
}

test.for([
  ["rewords the subject", 'sed -i.old "1s/.*/[SHOP-7] progress/" "$1"; printf "\\nChange-Id: 7\\n" >>"$1"'],
  ["replaces the message", 'echo progress >"$1"'],
])("WIP commits are known though a hook %s", async ([, script], { repo }) => {
  addHook(repo, "commit-msg", `grep -q wip: "$1" || exit 0\n${script}`);
  await handOver(repo, "a.js");
  await handOver(repo, "b.js");
  expect((await subjects(repo))[0]).toMatch(/progress$/);
  await repo.cli("done");
  expect(await subjects(repo)).toEqual([CART.goal, "initial"]);
});

test("hooks run in git's order and with its arguments, also where git has no `git hook`", async ({ repo }) => {
  const real = await repo.check("sh", ["-c", "command -v git"]);
  for (const name of ["pre-commit", "prepare-commit-msg", "commit-msg", "post-commit"])
    addHook(
      repo,
      name,
      `echo ${name} \${1##*/} $2 $(git branch --show-current) $(git diff --cached --name-only) >>../ran`,
    );
  await handOver(repo, "a.js");
  const ran = repo.read("../ran");
  const staged = "main .claude/handover.md a.js";
  expect(ran).toBe(
    `pre-commit ${staged}\nprepare-commit-msg COMMIT_EDITMSG message ${staged}\ncommit-msg COMMIT_EDITMSG ${staged}\npost-commit main\n`,
  );
  repo.write(
    join(repo.bin, "old/git"),
    `#!/bin/sh\ncase "$*" in *--list-cmds*|*"hook run"*) exit 0;; esac\nexec ${real} "$@"\n`,
    0o755,
  );
  repo.write("a.js", "more");
  const env = { PATH: `${join(repo.bin, "old")}:${await repo.check("sh", ["-c", "echo $PATH"])}` };
  await repo.succeed(["save"], { env, input: JSON.stringify(CART) });
  expect(repo.read("../ran")).toBe(ran + ran);
});

test("done doesn't wait for a hook's background job, which lives on", async ({ repo }) => {
  await handOver(repo, "a.js");
  addHook(repo, "post-commit", "(until test -f .git/go; do sleep 0.05; done; echo late && echo >.git/over) &");
  expect(await repo.cli("done")).toContain("Committed");
  repo.write(".git/go", "");
  await until("the job", () => repo.exists(".git/over"));
});

test("a switch during a hook leaves both branches as they were", async ({ repo }) => {
  await repo.commit("on main", { "main.js": "1" });
  await branch(repo, "--create", "cart");
  await handOver(repo, "a.js");
  addHook(repo, "pre-commit", "env -u GIT_INDEX_FILE git checkout -qf main");
  expect(await repo.handover(["done"])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("No commit: git was switched from cart to main meanwhile"),
  });
  expect([await subjects(repo, "main"), (await subjects(repo, "cart"))[0]]).toEqual([["on main", "initial"], WIP]);
});

test("another session's unfinished work stops --merge and --squash, and plain done leaves it", async ({ repo }) => {
  await branch(repo, "--create", "shop");
  const [ann, bob] = [await Seat.open(repo), await Seat.open(repo)];
  await (await bob.edit(LOGIN.goal, "login.js")).handOver(LOGIN);
  await (await ann.edit(CART.goal, "cart.js")).handOver(CART);
  expect(await ann.run(["done", "--merge"])).toMatch(/1 WIP commit of other work .* merged too: \w+ "login"/);
  expect(await ann.run(["done", "--squash"])).toMatch(/belong to other work: \w+ "login"/);
  expect(await ann.run(["done"])).toContain("in the place of 1 WIP commit");
  expect([await subjects(repo), await subjects(repo, "main")]).toEqual([
    [CART.goal, "wip: handover — login", "initial"],
    ["initial"],
  ]);
  await bob.run(["done"]);
  expect(await ann.run(["done", "--merge"])).toMatch(/--squash[\s\S]*Nothing was changed/);
  await ann.run(["done", "--merge", "--squash", "--summary", "Shop"]);
  expect(await subjects(repo, "main")).toEqual(["Shop", "initial"]);
});

test("work that was handed over on main goes out as one commit, and main is named and left alone", async ({ repo }) => {
  const remote = await addForge(repo);
  await handOver(repo, "a.js");
  await branch(repo, "--create", "cart");
  const [, mend] = /main also holds.*`(git branch -f main \w+)`/.exec(await repo.cli("done", "--pr"));
  expect(await remote.git("log", "--patch", "cart")).not.toMatch(/wip|Ask Ann/);
  expect([await subjects(remote, "cart"), await subjects(repo, "main")]).toEqual([
    [CART.goal, "initial"],
    [WIP, "initial"],
  ]);
  await repo.check("sh", ["-c", mend]);
  expect(await subjects(repo, "main")).toEqual(["initial"]);
});

test("--merge does not fold what the base holds", async ({ repo }) => {
  await handOver(repo, "a.js");
  await branch(repo, "--create", "cart");
  await handOver(repo, "b.js");
  expect(await repo.cli("done", "--merge")).toContain("main already holds 1 WIP commit of this work");
  expect(await subjects(repo, "main")).toEqual([CART.goal, WIP, "initial"]);
});

test("--squash makes one commit on the base, after a merge from it too, and its undo brings all back", async ({
  repo,
}) => {
  await buried(repo);
  await branch(repo, "main");
  await repo.commit("theirs", { "theirs.js": "1" });
  await branch(repo, "cart");
  await repo.git("merge", "--quiet", "--no-edit", "main");
  const head = await repo.git("rev-parse", "HEAD");
  expect(await repo.cli("done", "--merge", "--dry-run")).toMatch(/2 WIP commits stay[\s\S]*would offer.*--squash/);

  const { undo } = await repo.json("done", "--squash");
  expect(await repo.git("log", "--format=%B", "main..")).toBe(`${CART.goal}\n\n- Round the totals`);
  expect(await repo.git("diff", "--name-only", "main", "cart")).toBe(".claude/handover.md\na.js\nb.js\nc.js");
  await repo.check("sh", ["-c", undo]);
  expect([await repo.git("rev-parse", "HEAD"), await repo.git("status", "--porcelain")]).toEqual([head, ""]);
});

test("--squash after a plain done takes nothing from the working tree", async ({ repo }) => {
  await buried(repo);
  expect(await repo.cli("done")).toContain("`handover done --squash` makes it");
  repo.write("a.js", "later");
  await repo.git("add", "a.js");
  expect(await repo.cli("done", "--squash")).toMatch(/in the place of 1 WIP commit and 2 of your own[\s\S]*To undo/);
  expect([await subjects(repo), await repo.git("status", "--porcelain")]).toEqual([[CART.goal, "initial"], "M  a.js"]);
});

test("a session is offered one commit before anything moves, and a script gets a warning", async ({ repo }) => {
  await buried(repo);
  const seat = await Seat.open(repo);
  const before = [await repo.git("for-each-ref", "refs/heads"), repo.read(".claude/handover.md")];
  expect(await seat.run(["done", "--merge"])).toMatch(/1 WIP commit lies under[\s\S]*--squash[\s\S]*--no-squash/);
  expect([await repo.git("for-each-ref", "refs/heads"), repo.read(".claude/handover.md")]).toEqual(before);
  await seat.close();
  expect(await repo.cli("done", "--merge")).toContain("1 WIP commit stays");
  expect(await subjects(repo, "main")).toEqual([CART.goal, "Round the totals", WIP, "initial"]);
});

test("--squash rewrites nothing that is pushed", async ({ repo }) => {
  await addRemote(repo);
  await buried(repo);
  await repo.git("push", "--quiet", "origin", "cart~2:refs/heads/cart");
  expect(await failure(repo, "done", "--squash")).toMatch(/pushed or tagged: \w+ "cart"/);
});

test.for([
  ["a single-branch clone", ["--single-branch"], () => ["origin", "cart"]],
  ["a shallow clone, under another name", ["--depth=1"], () => ["origin", "cart:backup"]],
  ["a clone that pushes to a URL", [], (url) => ["--set-upstream", url, "cart"]],
])("what was pushed from %s is not folded", async ([, flags, target], { repo }) => {
  const url = `file://${(await addRemote(repo)).root}`;
  await repo.git("clone", "--quiet", ...flags, url, "../narrow");
  const clone = new Checkout(repo, "../narrow");
  await branch(clone, "--create", "cart");
  await handOver(clone, "a.js");
  await clone.git("push", "--quiet", ...target(url));
  expect(await clone.json("unwip")).toMatchObject({ folded: [], pushed: true });
  await handOver(clone, "b.js");
  await clone.cli("done");
  expect(await subjects(clone)).toEqual([CART.goal, WIP, "initial"]);
});

test("where a remote that leaves no trace can't be asked, nothing is folded", async ({ repo }) => {
  await repo.git("remote", "add", "--track", "main", "origin", join(repo.home, "gone.git"));
  await handOver(repo, "a.js");
  expect(await failure(repo, "unwip")).toContain("origin could not be asked");
  expect(await repo.cli("done")).toContain("1 WIP commit stays, since origin could not be asked");
});

test("a second --update, with a colleague's goal in the base, ends nothing", async ({ repo }) => {
  const remote = await addForge(repo);
  await branch(repo, "--create", "cart");
  await handOver(repo, "a.js");
  await repo.cli("done", "--pr");
  const ann = await cloneOf(repo, remote.root, "ann");
  for (const file of ["one.js", "two.js"]) {
    await handOver(ann, file, { ...LOGIN, work: undefined });
    await ann.git("push", "--quiet");
    expect(await repo.cli("done", "--pr", "--update")).not.toMatch(/Ended|Committed/);
  }
  repo.write("a.js", "reviewed");
  await repo.cli("done", "--pr", "--summary", "Answer the review");
  const merge = "Merge branch 'main' into cart";
  expect(await subjects(remote, "--first-parent", "cart")).toEqual([
    "Answer the review",
    merge,
    merge,
    CART.goal,
    "initial",
  ]);
  expect(await remote.git("show", "cart:.claude/handover.md")).toContain(LOGIN.goal);
});

test.for([
  ["the command changes a file", "echo more >>a.js", /changed while the verification ran.*a\.js/],
  ["the user commits", "git commit -q --allow-empty -m mine && git branch -f marker", /main has moved/],
])("a verification during which %s ends nothing", async ([, verify, message], { repo }) => {
  await handOver(repo, "a.js", { ...CART, verify });
  expect(await repo.handover(["done", "--verify"])).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  expect((await repo.json("show")).goal).toBe(CART.goal);
});

test("what a hook changes after the verification is verified by the next run", async ({ repo }) => {
  await handOver(repo, "a.js", { ...CART, verify: "cat a.js >>../saw" });
  addHook(repo, "pre-commit", "printf tidy >a.js; git add a.js");
  expect((await repo.handover(["done", "--verify"])).stdout).toContain("differ from what was verified, in a.js");
  await repo.cli("done", "--verify");
  expect([repo.read("../saw"), await subjects(repo)]).toEqual(["a.jstidy", [CART.goal, "initial"]]);
});

test("once the work has ended, uncommitted changes can't pass for the commit", async ({ repo }) => {
  await branch(repo, "--create", "cart");
  await handOver(repo, "a.js", { ...CART, verify: "grep -q fixed a.js" });
  await repo.cli("done");
  repo.write("a.js", "fixed");
  expect(await failure(repo, "done", "--merge", "--verify")).toContain("changes that the commit lacks: a.js");
});

test("a dry run and the question show every line of the verification command", async ({ repo, mcp }) => {
  await repo.save({ ...CART, verify: "true" });
  const edit = (from, to) => repo.write(".claude/handover.md", repo.read(".claude/handover.md").replace(from, to));
  edit("`true`", "echo ok<br>touch ran");
  expect(await repo.cli("done", "--verify", "--dry-run")).toContain("```\necho ok\ntouch ran\n```");
  expect((await mcp.beforeShell("handover done --verify")).reason).toContain("echo ok\ntouch ran");
  edit("<br>", "\u001b[2K;");
  expect(await failure(repo, "done", "--verify")).toContain("control characters");
});

test("the undo of a second run leaves a commit that the user made in between", async ({ repo }) => {
  await handOver(repo, "a.js");
  addHook(repo, "pre-commit", "test -f mended");
  await repo.handover(["done"]);
  repo.write("mended", "");
  await repo.git("add", "mended");
  await repo.git("commit", "--quiet", "--message", "Mend the hook");
  await repo.check("sh", ["-c", (await repo.json("done")).undo]);
  expect(await subjects(repo)).toEqual(["Mend the hook", WIP, "initial"]);
});

test("a commit of the user's stays theirs when a rebase squashes a WIP commit into it", async ({ repo }) => {
  await repo.commit("Mend the parser", { "b.js": "b" });
  await handOver(repo, "a.js");
  const env = { GIT_SEQUENCE_EDITOR: "sed -i.old 2s/^pick/squash/", GIT_EDITOR: "true" };
  await repo.check("git", ["rebase", "--quiet", "--interactive", "HEAD~2"], { env });
  await repo.cli("done");
  expect(await subjects(repo)).toEqual([CART.goal, "Mend the parser", "initial"]);
});

test("a hook that stages everything brings in nothing that was left out", async ({ repo }) => {
  addHook(repo, "pre-commit", "git add --all");
  repo.write(".env", "KEY=1");
  repo.write("README.md", `token: ghp_${"aB3dE6gH9".repeat(4)}\n`);
  await handOver(repo, "a.js");
  expect(await repo.git("show", "--format=", "--name-only")).toBe(".claude/handover.md\na.js");
});

test("a change that would stay out of the commit stops --verify, with its cause", async ({ repo }) => {
  await handOver(repo, "a.js", { ...CART, verify: "true" });
  repo.write("a.js", `token: ghp_${"aB3dE6gH9".repeat(4)}\n`);
  expect(await failure(repo, "done", "--verify")).toMatch(/commit lacks: a\.js \(line 1 adds/);
});

test("a post-commit hook that amends the files does not pass for verified", async ({ repo }) => {
  await handOver(repo, "a.js", { ...CART, verify: "true" });
  addHook(repo, "post-commit", "grep -q new a.js || { echo new >a.js; git commit -qa --amend --no-edit; }");
  expect((await repo.handover(["done", "--verify"])).stderr).toMatch(/amended meanwhile.*a\.js/);
  await repo.cli("done", "--verify");
  expect(await subjects(repo)).toEqual([CART.goal, "initial"]);
});

test.for([
  ["conf/.env", "conf"],
  ["notes", "notes/a.md"],
  ["build/x", "build/x/y"],
])("the ignored %s in the base's checkout stops a merge that brings %s", async ([ignored, coming], { repo }) => {
  await repo.commit("ignore", { ".gitignore": ".env\n/notes\n/build\n", "conf/a": "a" });
  repo.write(ignored, "mine");
  await repo.git("worktree", "add", "--quiet", "-b", "cart", "../cart");
  const place = new Checkout(repo, "../cart");
  await place.git("rm", "--quiet", "-r", "conf", ".gitignore");
  await handOver(place, coming);
  expect((await place.run("done", "--merge")).stderr).toContain("would overwrite uncommitted work");
  expect(repo.read(ignored)).toBe("mine");
});

test("a base that is being rebased elsewhere stops --merge beforehand", async ({ repo }) => {
  await repo.commit("second");
  await branch(repo, "--create", "cart");
  await handOver(repo, "a.js");
  await repo.git("worktree", "add", "--quiet", "../base", "main");
  await repo.run("git", ["-C", "../base", "rebase", "--exec", "false", "HEAD~"]);
  expect(await failure(repo, "done", "--merge")).toContain("main is being rebased");
});

test("a commit needs no temporary folder", async ({ repo }) => {
  repo.write("a.js", "a");
  await repo.succeed(["save"], { env: { TMPDIR: repo.path("missing") }, input: JSON.stringify(CART) });
  expect(await subjects(repo)).toEqual([WIP, "initial"]);
});
