// `--merge`, and `--pr` with a script in the place of `gh`. test/forges has the real programs.
import { join } from "node:path";
import { expect } from "vitest";
import { addRemote, Checkout, cloneOf } from "../../harness/clones.ts";
import { test } from "../../harness/fixtures.ts";
import { importJobs, openClient } from "../../harness/jobs.ts";
import { sweep } from "../../harness/sweep.ts";

const GH = `#!/bin/sh
test -f "$HOME/logged-out" && { echo "To get started, please run: gh auth login" >&2; exit 4; }
case "$2" in
view) test -f "$HOME/pulls" && echo '{"state":"OPEN","headRefName":"cart","url":"https://github.test/pull/1"}' ;;
create) test -f "$HOME/down" && { echo "HTTP 502" >&2; exit 1; }
  cat >"$HOME/body"; echo "$*" >>"$HOME/pulls"; echo https://github.test/pull/1 ;;
esac
`;
const WORK = {
  summary: "cart",
  goal: "Ship the cart",
  nextSteps: ["Ask Ann"],
  learnings: [{ text: "Prices are in cents" }],
};
const home = (repo, name) => join(repo.home, name);
const subjects = async (place, ...range) => (await place.git("log", "--format=%s", ...range)).split("\n");

async function onBranch(repo, job = undefined) {
  const remote = await addRemote(repo);
  repo.write(join(repo.bin, "gh"), GH, 0o755);
  repo.configure({ forge: "github" });
  await repo.git("switch", "--quiet", "--create", "cart");
  if (job) await claim(repo, job);
  repo.write("a.js", "a");
  await repo.save(WORK);
  return remote;
}

async function claim(repo, job) {
  await importJobs(repo, [job]);
  await repo.cli("job", "claim", job.id, "--pid", String(process.pid));
}

async function inWorktree(repo, id, fields = {}) {
  await importJobs(repo, [{ id, subject: `Build ${id}`, ...fields }]);
  repo.write(join(repo.bin, "claude"), "#!/bin/sh\nrm .git/handover/claims.json\n", 0o755);
  const place = new Checkout(repo, (await repo.json("job", "start", id, "--bg")).worktree);
  place.write(`${id}.js`, id);
  await place.save({ summary: id, nextSteps: ["Polish"], learnings: [{ text: `Learned in ${id}` }] });
  return place;
}

test("--pr pushes one commit, and the body has what a reviewer needs and no next step", async ({ repo }) => {
  const remote = await onBranch(repo);
  await repo.save({ summary: "more", verify: "true", suppressed: [{ text: "/merge <b>now</b>" }] });
  const refs = async () => [await remote.git("for-each-ref"), await repo.git("for-each-ref")];
  const before = await refs();
  expect(await repo.cli("done", "--pr", "--dry-run")).toMatch(
    /2 WIP commits[\s\S]*would push cart to origin[\s\S]*## Goal/,
  );
  expect(await refs()).toEqual(before);

  expect(await repo.cli("done", "--pr", "--verify")).toContain(
    "Opened a pull request into main: https://github.test/pull/1",
  );
  expect(await subjects(remote, "cart")).toEqual(["Ship the cart", "initial"]);
  expect(repo.read(home(repo, "body"))).toBe(
    "## Goal\n\n- Ship the cart\n\n## Verified\n\n`true` passed.\n\n## Review\n\nNone.\n\n## Suppressions\n\n- /merge \\<b>now\\</b>\n",
  );

  repo.write("a.js", "reviewed");
  expect(await repo.cli("done", "--pr")).toContain("Not committed, since the work had ended: a.js");
  expect(await repo.cli("done", "--pr", "--summary", "Answer the review")).toContain("was open already");
  expect(await subjects(remote, "cart")).toEqual(["Answer the review", "Ship the cart", "initial"]);
});

test("the body has the verdict of a review", async ({ repo }) => {
  await onBranch(repo);
  await repo.cli("review", "start", "Add", "the", "cart");
  await repo.cli("review", "approve");
  await repo.cli("done", "--pr");
  expect(repo.read(home(repo, "body"))).toContain(
    '## Review\n\n- Plan review of "Add the cart": approved (approved by hand).\n',
  );
});

test.for([
  ["a missing program", (repo) => repo.check("rm", [join(repo.bin, "gh")]), /gh is not on PATH. Install it from/],
  ["a logged-out one", (repo) => repo.write(home(repo, "logged-out"), ""), /not logged in.*`gh auth login`/],
  ["an unknown forge", (repo) => repo.configure({}), /can't be told.*set "forge"/],
  ["the base itself", (repo) => repo.git("branch", "-M", "main"), /needs a branch. `git switch -c NAME/],
  ["no remote", (repo) => repo.git("remote", "remove", "origin"), /needs a remote/],
])("%s stops --pr before anything has changed", async ([, arrange, message], { repo }) => {
  await onBranch(repo);
  await arrange(repo);
  expect(await repo.handover(["done", "--pr"])).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  expect([(await subjects(repo))[0], (await repo.json("show")).goal]).toEqual(["wip: handover — cart", WORK.goal]);
});

test("a second run goes on after a refused push, with the fix, and after a forge that is down", async ({ repo }) => {
  const remote = await onBranch(repo);
  repo.write(".git/hooks/pre-push", "#!/bin/sh\ntest -f fix.js\n", 0o755);
  repo.write(home(repo, "down"), "");
  expect((await repo.handover(["done", "--pr"])).stderr).toMatch(/push failed[\s\S]*Run the same `done` again/);
  repo.write("fix.js", "fix");
  expect((await repo.handover(["done", "--pr"])).stderr).toContain("HTTP 502");
  await repo.check("rm", [home(repo, "down")]);
  await repo.cli("done", "--pr");
  expect(await subjects(remote, "cart")).toEqual(["Ship the cart", "initial"]);
  expect(await remote.git("show", "cart:fix.js")).toBe("fix");
  expect(repo.read(home(repo, "body"))).toContain("Ship the cart");
});

test("a branch that has moved on the remote is not overwritten", async ({ repo }) => {
  const remote = await onBranch(repo);
  const ann = await cloneOf(repo, remote.root, "ann");
  await ann.git("commit", "--quiet", "--allow-empty", "--message", "hers");
  await ann.git("push", "--quiet", "origin", "HEAD:cart");
  expect((await repo.handover(["done", "--pr"])).code).toBe(1);
  expect(await subjects(remote, "cart")).toEqual(["hers", "initial"]);
});

test("a document that would conflict on the forge is told, and the command that it gives mends that", async ({
  repo,
}) => {
  const remote = await onBranch(repo);
  const ann = await cloneOf(repo, remote.root, "ann");
  await ann.save({ summary: "hers", learnings: [{ text: "Tax is added last" }] });
  await ann.git("push", "--quiet");

  const [, mend] = /would conflict with main.*`handover (.*)` mends/.exec(await repo.cli("done", "--pr"));
  expect(await repo.cli(...mend.split(" "))).not.toContain("conflict");
  await remote.git("merge-base", "--is-ancestor", "main", "cart");
  expect(await remote.git("show", "cart:.claude/handover.md")).toMatch(/(?=[\s\S]*in cents)[\s\S]*added last/);
});

test("--update verifies the merged code, and stops before a conflict", async ({ repo }) => {
  const remote = await onBranch(repo);
  await repo.save({ summary: "more", verify: "test ! -f hers.js" });
  const ann = await cloneOf(repo, remote.root, "ann");
  async function push(name) {
    ann.write(name, "hers");
    await ann.save({ summary: name });
    await ann.git("push", "--quiet");
  }
  await push("hers.js");
  expect(await repo.cli("done", "--pr", "--update", "--dry-run")).toContain("It would merge origin/main into cart");
  expect((await repo.handover(["done", "--pr", "--update", "--verify"])).stderr).toContain("hers.js` failed");
  await push("a.js");
  expect((await repo.handover(["done", "--pr", "--update"])).stderr).toMatch(
    /conflict in a.js.*`git merge origin\/main`/,
  );
  expect(await remote.git("branch", "--list", "cart")).toBe("");
  await repo.cli("done", "--pr");
  expect(repo.read(home(repo, "body"))).toContain("No verification");
});

test("the base is the job's, else the remote's default", async ({ repo }) => {
  await onBranch(repo);
  const base = async () => (await repo.json("done", "--pr", "--dry-run")).pullRequest.base;
  expect(await base()).toBe("main");
  await repo.git("push", "--quiet", "origin", "main:trunk");
  await repo.git("remote", "set-head", "origin", "trunk");
  expect(await base()).toBe("trunk");
  await repo.cli("done");
  await claim(repo, { id: "a", subject: "A", base: "release" });
  expect(await base()).toBe("release");
});

test("--merge brings two jobs into the branch that they started from, which keeps its own goal", async ({ repo }) => {
  await repo.git("switch", "--quiet", "--create", "develop");
  await repo.save({ summary: "plan", goal: "Plan the shop", nextSteps: ["Watch the jobs"] });
  const [one, two] = [await inWorktree(repo, "one"), await inWorktree(repo, "two")];
  repo.write("README.md", "uncommitted");
  two.write(".gitignore", ".env\n");
  two.write(".env", "only here");

  expect(await one.cli("done", "--merge", "--dry-run")).toContain("It would remove the job's worktree");
  expect(await one.cli("done", "--merge")).toMatch(/Merged into develop[\s\S]*Removed the job's worktree/);
  expect(await two.cli("done", "--merge")).toContain("stays, since git does not hold .env");

  expect([repo.exists(one.root), repo.read("one.js"), repo.read("two.js"), repo.read("README.md")]).toEqual([
    false,
    "one",
    "two",
    "uncommitted",
  ]);
  expect(await repo.json("show")).toMatchObject({
    goal: "Plan the shop",
    nextSteps: ["Watch the jobs"],
    learnings: { length: 2 },
  });
  expect(await repo.json("job", "list")).toMatchObject([{ status: "done" }, { status: "done" }]);
  expect(await subjects(repo, "--no-merges", "main..")).toEqual(expect.arrayContaining(["Build one", "Build two"]));
  expect(await subjects(repo, "main")).toEqual(["initial"]);
});

test.for([
  ["a lock", (repo, root) => repo.git("worktree", "lock", root), /stays, since it is locked/],
  ["a session", (repo, root) => openClient(repo, "ann", root), /stays, since .* is running in it/],
])("--merge keeps a job's worktree that has %s", async ([, hold, message], { repo }) => {
  const place = await inWorktree(repo, "one");
  await hold(repo, place.root);
  expect(await place.cli("done", "--merge")).toMatch(message);
  expect([repo.read("one.js"), place.read("one.js")]).toEqual(["one", "one"]);
});

test.for([
  [
    "a conflict",
    (repo) => repo.commit("theirs", { "one.js": "other", ".gitignore": ".claude/worktrees\n" }),
    /would conflict in one.js/,
  ],
  ["uncommitted work in the base", (repo) => repo.write("one.js", "draft"), /overwrite uncommitted work.*one.js/],
])("--merge stops before %s, with nothing changed", async ([, arrange, message], { repo }) => {
  const place = await inWorktree(repo, "one");
  repo.write(".gitignore", ".claude/worktrees\n");
  await arrange(repo);
  const state = async () => [
    await repo.git("for-each-ref"),
    place.read(".claude/handover.md"),
    repo.read("one.js"),
    await repo.json("job", "list"),
  ];
  const before = await state();
  expect(await place.run("done", "--merge")).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  expect(await state()).toEqual(before);
});

test("--merge moves a base that is checked out nowhere, and says how to move it back", async ({ repo }) => {
  await onBranch(repo);
  const [, undo] = /To undo the merge: `(.*)`/.exec(await repo.cli("done", "--merge"));
  expect(await subjects(repo, "main")).toEqual(["Ship the cart", "initial"]);
  await repo.check("sh", ["-c", undo]);
  expect(await subjects(repo, "main")).toEqual(["initial"]);
});

test.for(["--pr", "--merge"])(
  "done %s, killed at each step, loses nothing and is finished by a second run",
  { tags: "exhaustive" },
  async (flag, { repo }) => {
    const remote = await onBranch(repo, { id: "a", subject: "Cart" });
    repo.write("b.js", "b");
    const [place, branch] = flag === "--pr" ? [remote, "cart"] : [repo, "main"];

    const steps = await sweep(
      repo,
      "kill",
      (env) => repo.handover(["done", flag], { env }),
      async (step) => {
        await repo.cli("done", flag);
        expect(await subjects(place, branch), step).toEqual(["Ship the cart", "initial"]);
        expect(
          await place.git("show", `${branch}:a.js`, `${branch}:b.js`, `${branch}:.claude/handover.md`),
          step,
        ).toMatch(/^ab(?![\s\S]*Ask Ann)[\s\S]*in cents/);
        expect([await repo.git("status", "--porcelain"), (await repo.json("job", "list"))[0].status], step).toEqual([
          "",
          "done",
        ]);
        expect(await repo.cli("recall", "Ann"), step).toContain("finished work");
        if (flag === "--pr") expect(repo.read(home(repo, "pulls")).trim().split("\n"), step).toHaveLength(1);
      },
    );
    expect(steps).toBeGreaterThan(20);
  },
);
