import { expect } from "vitest";
import { addRemote } from "../../harness/clones.ts";
import { test } from "../../harness/fixtures.ts";
import { Transcript } from "../../harness/transcript.ts";

const WORK = {
  summary: "cart",
  goal: "Ship the cart",
  scope: "No coupons",
  nextSteps: ["Polish the totals"],
  tasks: [{ subject: "Translate the labels" }],
  learnings: [{ text: "Prices are in cents" }],
  suppressed: [{ text: "The rounding test is off" }],
};

test("done archives the state, keeps the knowledge, and names what was still open", async ({ repo }) => {
  await repo.save(WORK);
  repo.write(
    ".claude/handover.md",
    repo.read(".claude/handover.md").replace("the totals", "the totals\n2. Ask the zebra"),
  );

  expect(await repo.cli("done", "--summary", "shipped")).toMatch(
    /still open: "Translate the labels"[\s\S]*The rounding test is off[\s\S]*Committed/,
  );

  const [document, brief] = [repo.read(".claude/handover.md"), await repo.cli("brief")];
  for (const text of [document, brief]) {
    expect(text).not.toMatch(/Ship the cart|No coupons|Polish|zebra|Translate/);
    expect(text).toMatch(/Prices are in cents/);
  }
  for (const word of ["coupons", "zebra", "Translate"])
    expect(await repo.json("recall", word)).toMatchObject([{ kind: "finished work" }]);
  expect((await repo.handover(["done"])).stderr).toContain("There is no work to end");
});

test("done says what its save could not do", async ({ repo }) => {
  await repo.save(WORK);
  const { stdout } = await repo.handover(["done"], { env: { CLAUDE_CODE_SESSION_ID: "typo" } });
  expect(stdout).toContain("No transcript of session typo");
});

test("a dry run changes nothing", async ({ repo }) => {
  await repo.save(WORK);
  const before = [repo.read(".claude/handover.md"), await repo.json("log")];
  expect(await repo.cli("done", "--dry-run")).toContain('This would end "Ship the cart"');
  expect([repo.read(".claude/handover.md"), await repo.json("log")]).toEqual(before);
});

test.for([
  ["handover done --summary x", "ask"],
  ["node /opt/handover/dist/cli.cjs done", "ask"],
  ["npx handover done --pr", "ask"],
  ['"$HANDOVER" done --pr', "ask"],
  ["handover done --summary --dry-run --pr", "ask"],
  ["handover done --dry-run", undefined],
  ['echo "$i" done', undefined],
])("the agent's `%s` gets the answer %s", async ([command, decision], { mcp }) => {
  expect((await mcp.beforeShell(command)).decision).toBe(decision);
});

test("work that was never handed over ends too, and is not recovered", async ({ repo }) => {
  repo.write("cart.js", "cart");
  const session = new Transcript(repo.project).user("Build the cart").edit("cart.js").answer("Built.");
  session.store(repo);
  expect((await repo.handover(["done"], { env: { CLAUDE_CODE_SESSION_ID: session.id } })).stdout).toContain(
    'Ended "Build the cart"',
  );
  expect((await repo.hook({ hook_event_name: "SessionStart", session_id: "next" })).context).not.toContain(
    "Build the cart",
  );
});

const subjects = async (repo, ...range) => (await repo.git("log", "--format=%s", ...range)).split("\n");

async function handOverTwice(repo) {
  repo.write("a.js", "a");
  await repo.save({ ...WORK, fileNotes: { "a.js": "half done" }, verify: "test -f b.js" });
  repo.write("b.js", "b");
  await repo.save({ summary: "more" });
}

test("done folds the WIP commits into one, named by the goal, and its undo brings all back", async ({ repo }) => {
  await handOverTwice(repo);
  repo.write("c.js", "c");
  const state = async () => [
    await subjects(repo),
    repo.read(".claude/handover.md"),
    await repo.git("status", "--porcelain"),
  ];
  const before = await state();

  const { undo, folded, commit, files } = await repo.json("done");

  expect([folded.length, commit, files]).toEqual([2, await repo.git("rev-parse", "HEAD"), 4]);
  expect(await repo.git("log", "--format=%B")).toBe("Ship the cart\n\ninitial");
  expect(await repo.git("status", "--porcelain")).toBe("");
  expect(await repo.git("show", "HEAD:.claude/handover.md")).not.toMatch(/Branch|Dirty files|half done|Polish/);
  await repo.check("sh", ["-c", undo]);
  expect(await state()).toEqual(before);
  expect(await repo.cli("done", "--summary=-Add the cart")).toContain('"-Add the cart", in the place of 2 WIP commits');
});

test.for([
  ["the user's own", (repo) => repo.commit("mine", { "mine.js": "1" })],
  ["pushed", (repo) => repo.git("push", "--quiet", "origin", "cart")],
  ["held by a tag", (repo) => repo.git("tag", "v1")],
])("what is %s is not rewritten, and the WIP commits there are named", async ([, hold], { repo }) => {
  await addRemote(repo);
  await repo.git("switch", "--quiet", "--create", "cart");
  await repo.save(WORK);
  await hold(repo);
  const held = await repo.git("rev-parse", "HEAD");
  await repo.save({ summary: "more" });

  expect(await repo.cli("done")).toMatch(/in the place of 1 WIP commit;[\s\S]*1 WIP commit stays.*"cart"/);
  expect(await repo.git("rev-parse", "HEAD^")).toBe(held);
});

test("WIP commits with no goal fold too, down to the first commit", async ({ box }) => {
  await box.git("init", "--quiet");
  await box.save({ summary: "one" });
  await box.save({ summary: "two" });
  await box.cli("done");
  expect(await subjects(box)).toEqual(["two"]);
});

test("the folded commit is signed if the user's are", async ({ repo }) => {
  const signer = `#!/bin/sh
cat >/dev/null
printf '\\n[GNUPG:] SIG_CREATED \\n' >&2
printf '%s\\n' '-----BEGIN PGP SIGNATURE-----' '-----END PGP SIGNATURE-----'
`;
  await handOverTwice(repo);
  repo.write(".git/signer", signer, 0o755);
  await repo.git("config", "gpg.program", `${repo.project}/.git/signer`);
  await repo.git("config", "commit.gpgSign", "true");
  await repo.cli("done");
  expect(await subjects(repo)).toEqual(["Ship the cart", "initial"]);
  expect(await repo.git("cat-file", "commit", "HEAD")).toContain("gpgsig -----BEGIN PGP SIGNATURE-----");
});

test("the user's hooks see the message, and after a refusal a second run commits", async ({ repo }) => {
  await handOverTwice(repo);
  repo.write(".git/hooks/commit-msg", '#!/bin/sh\ngrep -q ^feat "$1" && printf "\\nChange-Id: 7\\n" >>"$1"\n', 0o755);

  expect(await repo.handover(["done"])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^(?![\s\S]*stay)[\s\S]*No commit: a hook[\s\S]*`handover done` makes the commit/),
  });
  expect(await subjects(repo)).toHaveLength(3);
  await repo.cli("done", "--summary", "feat: cart");
  expect(await repo.git("log", "--format=%B")).toBe("feat: cart\n\nChange-Id: 7\n\ninitial");
  expect((await repo.json("log")).filter(({ type }) => type === "done")).toHaveLength(1);
});

test("the verification command runs only with --verify, and its failure changes nothing", async ({ repo }) => {
  await repo.save({ ...WORK, verify: "echo ran >>../ran; echo 3 failed; echo log >test.log; test -f fixed" });
  const head = await repo.git("rev-parse", "HEAD");
  expect(await repo.cli("done", "--verify", "--dry-run")).toContain("It would stop unless");
  expect(repo.exists("../ran")).toBe(false);

  expect(await repo.handover(["done", "--verify"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("\n3 failed"),
  });
  expect([await repo.git("rev-parse", "HEAD"), (await repo.json("show")).goal]).toEqual([head, WORK.goal]);
  repo.write("fixed", "");
  expect(await repo.cli("done", "--verify")).toContain("passed");
  expect(await repo.git("status", "--porcelain")).toBe("?? test.log");
  await repo.save(WORK);
  await repo.cli("done");
  expect(repo.read("../ran")).toBe("ran\nran\n");
});

test.for([
  [{ pr: true }, /push the branch/],
  [{ merge: true }, /merge the branch/],
  [{ verify: true }, /run `make check`/],
])("the tool's %o asks, and is refused where nobody could be asked", async ([input, reason], { repo, mcp }) => {
  await repo.save({ ...WORK, verify: "make check" });
  const asked = await mcp.hook("PreToolUse", { tool_name: "mcp__plugin_handover_handover__done", tool_input: input });
  expect(asked).toMatchObject({ decision: "ask", reason: expect.stringMatching(reason) });
  expect(await mcp.call("done", input)).toContain("Error: That takes the user's word");
});

test("a clone sets the merge driver where the attributes ask, says so once, and keeps another value", async ({
  repo,
}) => {
  const driver = async () => (await repo.run("git", ["config", "merge.handover.driver"])).stdout;
  await repo.save(WORK);
  await repo.commit("attributes", { ".gitattributes": ".claude/handover.md merge=handover\n" });
  await repo.save({ summary: "a" }, "--no-commit");
  expect(await driver()).toBe("");

  expect(await repo.save({ summary: "b" })).toContain("merge driver");
  expect(await driver()).toContain("merge-driver %O %A %B");
  expect(await repo.cli("done")).not.toContain("merge driver");
  await repo.git("config", "--unset", "merge.handover.driver");
  await repo.git("config", "--global", "merge.handover.driver", "mine");
  await repo.save({ summary: "c" });
  expect(await driver()).toBe("mine\n");
});
