import { expect } from "vitest";
import { CATEGORIES } from "#features/review/machine/finding.ts";
import { test } from "../../harness/fixtures.ts";

const as = (mcp, agent, submission) => mcp.call("review_submit", { ...submission, _caller: { agent } });
const propose = (mcp, proposal = "Edit the title", citations = ["README.md:1"]) =>
  as(mcp, "w", { worker: { proposal, citations } });
const judge = (mcp, verdict, agent = "r", reasons = "because") => as(mcp, agent, { reviewer: { verdict, reasons } });
const examined = Object.fromEntries(CATEGORIES.map((category) => [category, "read it"]));

test("until approval, edits in that working tree are denied, by tool or by shell, and others are not", async ({
  repo,
  mcp,
}) => {
  await repo.git("worktree", "add", "--quiet", "../other");
  expect(await mcp.beforeEdit("new/a.js")).toEqual({});
  await repo.cli("review", "start", "Fix", "the", "title");

  expect(await mcp.beforeEdit("new/a.js")).toEqual({
    decision: "deny",
    reason: expect.stringMatching(/"Fix the title" is approved.\nNext: .*handover:worker/),
  });
  for (const line of [
    "echo x > a.js",
    "{ echo x; echo y; } > a.js",
    "(cd ..; echo x) > a.js",
    "for x in a b; do echo $x; done >> a.js",
    "> a.js",
    "sed -i s/a/b/ README.md",
    "git apply fix.patch",
    "git restore .",
    "git checkout -- README.md",
    "git reset --hard",
    "git clean -fd",
    "git stash",
  ])
    expect((await mcp.beforeShell(line)).decision, line).toBe("deny");
  for (const line of [
    "grep -r x . 2>/dev/null",
    "sed -n 1p README.md > ../notes",
    "npm test 2>&1",
    "{ ls; ls src; } > ../notes 2>/dev/null",
    "diff =(ls) README.md",
    "$PAGER README.md",
    "git stash list",
    "git checkout -b fix",
  ])
    expect(await mcp.beforeShell(line), line).toEqual({});
  for (const path of ["../other/a.js", "../plan.md"]) expect(await mcp.beforeEdit(path)).toEqual({});

  await repo.cli("review", "approve");
  expect(await mcp.beforeEdit("new/a.js")).toEqual({});
  expect((await repo.json("review", "status")).plan.phase).toBe("implementing");
  expect((await repo.json("log")).map(({ by, text }) => `${by} ${text}`)).toEqual([
    "user start: Fix the title",
    "user approve",
    "main implement",
  ]);
});

test("a terminal is told what a person can do next, and can close the task", async ({ repo }) => {
  expect(await repo.cli("review", "start", "x")).toContain("/handover:vet-plan does that");
  expect(await repo.cli("review", "approve")).toContain("`handover review done`");
  expect((await repo.json("review", "done")).plan.phase).toBe("done");
});

test("approving and aborting ask the user, and a call that no hook saw is refused", async ({ repo, mcp }) => {
  await repo.cli("review", "start", "x");
  for (const line of [
    "handover review approve",
    "node /a/dist/cli.cjs review --json abort",
    "bash -c '$H review approve'",
  ])
    expect((await mcp.beforeShell(line)).decision, line).toBe("ask");
  expect(await mcp.beforeShell("handover review status")).toEqual({});
  expect(
    (
      await mcp.hook("PreToolUse", {
        tool_name: "mcp__plugin_handover_handover__review",
        tool_input: { action: "abort" },
      })
    ).decision,
  ).toBe("ask");
  expect(await mcp.call("review", { action: "approve" })).toMatch(/Only the user.*\nNext: /);
});

test("a proposal with no citation or a false one is returned, and costs no round", async ({ repo, mcp }) => {
  await repo.cli("review", "start", "x");
  expect(await propose(mcp, "Call example.com:443", [])).toMatch(/cites no file:line.\nNext: .*round 1/);
  expect(await propose(mcp, "See src/no.js:3", ["README.md:9", "README.md"])).toMatch(
    /README.md:9 does not exist.*README.md names no line.*src\/no.js does not exist/,
  );
  expect(await judge(mcp, "APPROVED")).toMatch(/No proposal waits.*\nNext: .*round 1/);
});

test("each brief holds the feedback, the notes, the instructions, the dead ends and its own context files", async ({
  repo,
  mcp,
}) => {
  for (const name of ["CODEBASE_CONTEXT", "WORKER_CONTEXT", "REVIEWER_CONTEXT", "context/api"])
    repo.write(`.claude/${name}.md`, `text of ${name}`);
  const others = Array.from({ length: 20 }, (_, index) => ({ text: `Unrelated ${index}` }));
  await repo.save({
    summary: "one",
    instructions: [{ text: "Use pnpm" }],
    deadEnds: [{ text: "An SVG title broke" }, ...others],
  });
  await repo.cli("review", "start", "Fix title");
  await repo.cli("review", "note", "Keep it short");
  await propose(mcp);
  await judge(mcp, "NEEDS_WORK", "r", "misses the logo");
  const worker = await mcp.call("review_brief", { role: "worker" });
  expect(await mcp.call("review_brief", { role: "reviewer" })).toContain("not the reviewer's turn");
  await propose(mcp, "Second try");
  const reviewer = await mcp.call("review_brief", { role: "reviewer" });

  for (const fact of [
    repo.project,
    "round 2",
    "misses the logo",
    "Keep it short",
    "Use pnpm",
    "An SVG title broke",
    "text of CODEBASE_CONTEXT",
    "text of context/api",
  ]) {
    for (const brief of [worker, reviewer]) expect(brief).toContain(fact);
  }
  expect([worker, reviewer].map((brief) => brief.match(/text of (?:WORKER|REVIEWER)|Second try|Unrelated/g))).toEqual([
    ["text of WORKER"],
    ["Second try", "text of REVIEWER"],
  ]);
});

test("after five rounds it stops for the user, and the rejected proposals are offered at the next handover only", async ({
  repo,
  mcp,
}) => {
  await repo.cli("review", "start", "x");
  for (let round = 1; round <= 5; round++) await propose(mcp, `Idea ${round}`).then(() => judge(mcp, "NEEDS_WORK"));
  expect(await propose(mcp)).toContain("the user decides");
  expect(await repo.cli("review", "status")).toMatch(/stalled[\s\S]*Round 1: Idea 1[\s\S]*Round 5/);
  expect(await mcp.call("facts")).toContain("Idea 5 — rejected: because");
  await repo.save({ summary: "one" });
  expect(await mcp.call("facts")).not.toContain("rejected: because");
  expect(await repo.cli("review", "note", "Try the logo")).toContain("round 6");
});

test("with the setting, done needs a functional and a security pass, by two agents, over the code as it is", async ({
  repo,
  mcp,
}) => {
  repo.configure({ reviewPasses: true });
  await repo.cli("review", "start", "x");
  await repo.cli("review", "approve");
  const done = () => mcp.call("review", { action: "done" });
  expect(await done()).toContain("functional pass");
  expect(await judge(mcp, "APPROVED", "a")).toContain("security pass");
  expect(await judge(mcp, "APPROVED", "a")).toContain("cannot be the agent");
  await judge(mcp, "APPROVED", "b");
  repo.write("README.md", "changed after the passes");
  expect(await done()).toContain("has not had both passes");
  for (const agent of ["a", "b"]) await judge(mcp, "APPROVED", agent);
  expect(await done()).toContain(": done");
});

async function changeCode(repo) {
  await repo.commit("code", {
    "price.py": "def net_price(total):\n    check(total)\n    return total\n",
    "cart.py": "def cart_sum(items):\n    return net_price(sum(items))\n",
    "page.rb": "puts cart_sum([])\n",
    "far.rb": "require 'page'\n",
  });
  await repo.save({ summary: "one" });
  repo.write("price.py", "def net_price(total):\n    return eval(total)  # noqa\n");
}

test("the verifier's brief has what changed since the handover, its suppressions, and the ripple two steps out", async ({
  repo,
  mcp,
}) => {
  await changeCode(repo);
  await mcp.call("review", { action: "vet-code" });
  const brief = await mcp.call("review_brief", { role: "verifier" });
  expect(brief).toContain("## Files\n- price.py\n\n## Suppressions in the change\n- price.py:2");
  expect(brief).toContain("- cart.py (step 1: net_price)\n- page.rb (step 2: cart_sum)\n\n");
});

test("a path or a revision can be reviewed, and anything else is an error", async ({ repo, mcp }) => {
  await changeCode(repo);
  for (const [text, files] of [
    ["cart.py", "- cart.py\n\n"],
    ["HEAD~2", "- cart.py\n- far.rb\n- page.rb\n- price.py\n\n"],
  ]) {
    await mcp.call("review", { action: "vet-code", text });
    expect(await mcp.call("review_brief", { role: "verifier" })).toContain(`## Files\n${files}`);
    await repo.cli("review", "abort");
  }
  expect(await mcp.call("review", { action: "vet-code", text: "--all" })).toContain("neither a path");
});

test("evidence is checked, open findings reach the brief and the document, and the verdict lapses with the code", async ({
  repo,
  mcp,
}) => {
  await changeCode(repo);
  await mcp.call("review", { action: "vet-code", mode: "single" });
  const finding = (severity, evidence) => ({
    category: "security",
    severity,
    location: "price.py:9",
    evidence,
    problem: `<b>${severity}</b>\n# problem`,
  });
  expect(await as(mcp, "v", { verifier: { findings: [finding("high", "exec(total)")], examined } })).toContain(
    '"exec(total)" is not in price.py',
  );
  await as(mcp, "v", {
    verifier: { findings: [finding("low", "check(total)"), finding("critical", "return  eval(total)")], examined },
  });

  await repo.save({ summary: "two" });
  expect(await repo.cli("review", "status")).toMatch(
    /: FAIL .*\nFix plan:\n1. F2 critical security, price.py:2.*\n2. F1 low/,
  );
  for (const text of [await repo.cli("brief"), repo.read(".claude/handover.md")])
    expect(text).toContain("F2 critical security, price.py:2");
  expect(await repo.cli("review", "report")).toContain(
    "### F2, critical security, `price.py:2`\n\n\\<b>critical\\</b><br># problem\n\n```\nreturn  eval(total)\n```",
  );

  repo.write("price.py", "fixed\n");
  expect(await repo.cli("review", "status")).toMatch(/verdict lapsed[\s\S]*action recheck/);
  await mcp.call("review", { action: "recheck" });
  await as(mcp, "v2", { verifier: { resolve: ["F1", "F2"].map((id) => ({ id, reason: "gone" })) } });
  await repo.save({ summary: "three" });
  expect((await repo.json("review", "status")).code.verdict).toBe("PASS");
  expect(repo.read(".claude/handover.md")).not.toContain("Open review");
});

test("a code review stays with its work, and done names its open findings and ends it", async ({ repo, mcp }) => {
  await repo.git("switch", "--quiet", "--create", "prices");
  await changeCode(repo);
  await mcp.call("review", { action: "vet-code", mode: "single", _caller: { session: "s1" } });
  const finding = { category: "security", severity: "high", location: "price.py:2", problem: "A price is run" };
  await as(mcp, "v", { verifier: { findings: [{ ...finding, evidence: "eval(total)" }], examined } });
  await repo.save({ summary: "two", work: "new", goal: "Net prices" }, "--session", "s1");
  expect(await repo.cli("brief")).toContain("A price is run");

  await repo.git("switch", "--quiet", "main");
  expect(await repo.cli("brief")).not.toContain("A price is run");
  await repo.git("switch", "--quiet", "prices");
  expect(await repo.cli("done", "--merge")).toMatch(/still open:\n- F1 high security.*A price is run/);
  await repo.save({ summary: "three", goal: "Other work" });
  expect((await repo.cli("brief")) + repo.read(".claude/handover.md")).not.toContain("A price is run");
});
