import { rmSync } from "node:fs";
import { expect } from "vitest";
import { shortHash } from "#core/platform/hash.ts";
import { test } from "../../harness/fixtures.ts";
import { Transcript } from "../../harness/transcript.ts";

const PASSING = 'it("adds", () => {\n  expect(sum(1, 2)).toBe(3);\n});\n';
const SKIPPED = PASSING.replace("it(", "it.skip(");
const suppressed = async (box) => (await box.json("show")).suppressed;
const places = async (box) => (await suppressed(box)).map(({ location }) => location);

async function handOverSkip(repo) {
  await repo.commit("tests", { "a.test.js": PASSING });
  repo.write("a.test.js", SKIPPED);
  await repo.save({ summary: "one" });
  return (await suppressed(repo))[0];
}

test("scan sees untracked files and odd names, takes a base, and fails only with --check", async ({ repo }) => {
  await repo.commit("old", { "old.py": "x = 1  # noqa\n" });
  repo.write("-ü b*.test.js", SKIPPED);
  expect((await repo.json("scan")).findings).toMatchObject([
    { file: "-ü b*.test.js", line: 1, kind: "test-skipped", text: 'it.skip("adds", () => {' },
  ]);
  expect((await repo.json("scan", "--all", "--base", "HEAD~")).findings).toHaveLength(2);
  expect((await repo.handover(["scan", "--check"])).code).toBe(1);
  expect(await repo.handover(["scan", "--base", "nope"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('"nope" is not a commit'),
  });
});

test("a handover records what the session committed too, and not what was there before", async ({ repo }) => {
  await repo.commit("old", { "old.py": "x = 1  # noqa\n", "b.ts": "run();\n" });
  await repo.hook({ hook_event_name: "SessionStart", session_id: "s1" });
  await repo.commit("mid-session", { "a.test.js": SKIPPED });
  repo.write("b.ts", "// @ts-ignore\nrun();\n");
  expect(await repo.save({ summary: "one" }, "--session", "s1")).toContain(
    "Now under Suppressed Issues: a.test.js:1, b.ts:1.",
  );
  await repo.save({ summary: "two" });
  expect(await places(repo)).toEqual(["a.test.js:1", "b.ts:1"]);
});

test("a deleted file of tests stays an entry until it is back under a name that runs", async ({ repo }) => {
  const text = "def test_adds():\n    assert add(1, 2) == 3\n";
  await repo.commit("tests", { "tests/test_a.py": text });
  await repo.git("rm", "tests/test_a.py");
  await repo.save({ summary: "one" });
  repo.write("tests/disabled_a.py", text);
  await repo.save({ summary: "two" });
  expect(await places(repo)).toEqual(["tests/test_a.py:1"]);

  repo.write("tests/test_a.py", text);
  await repo.save({ summary: "three" });
  expect(await places(repo)).toEqual([]);
});

test.for([
  [
    "ci/a.yml",
    "jobs:\n  a:\n    steps:\n      - run: make\n«      - run: npm test\n»  b:\n    steps:\n      - run: npm test\n",
  ],
  ["test_a.py", "def test_a():\n    add()\n«    assert ready\n»    end()\ndef test_b():\n    assert ready\n"],
  [
    "test_a.py",
    "class TestA:\n    n = 1\n«    def test_a(self):\n        assert one\n»class TestB:\n    def test_a(self):\n        assert two\n",
  ],
])("what is gone from %s stays an entry until it is back, though its twin is there", async ([path, text], { repo }) => {
  const whole = text.replace(/[«»]/g, "");
  await repo.commit("checks", { [path]: whole });
  repo.write(path, text.replace(/«[^»]*»/, ""));
  await repo.save({ summary: "one" });
  await repo.save({ summary: "two" });
  const [{ id }] = await suppressed(repo);
  await repo.save({ summary: "three" });
  expect(await suppressed(repo)).toMatchObject([{ id }]);

  repo.write(path, whole);
  await repo.save({ summary: "four" });
  expect(await places(repo)).toEqual([]);
});

test("a deleted workflow stays an entry until it is back", async ({ repo }) => {
  const [path, workflow] = [".github/workflows/ci.yml", "jobs:\n  unit:\n    steps:\n      - run: npm test\n"];
  await repo.commit("checks", { [path]: workflow });
  rmSync(repo.path(path));
  for (const summary of ["one", "two"]) await repo.save({ summary });
  expect(await suppressed(repo)).toMatchObject([{ text: expect.stringContaining("npm test") }]);

  repo.write(path, workflow);
  await repo.save({ summary: "three" });
  expect(await suppressed(repo)).toEqual([]);
});

test("the agent's reason joins code's entry instead of doubling it", async ({ repo }) => {
  repo.write("a.test.js", SKIPPED);
  for (const summary of ["one", "two"])
    await repo.save({ summary, suppressed: [{ text: "fails on CI", location: "a.test.js:2" }] });
  expect(await suppressed(repo)).toMatchObject([{ text: 'fails on CI — Test skipped: it.skip("adds", () => {' }]);
});

test("an entry follows its line and its file, cannot be retired, and goes when the test runs again", async ({
  repo,
}) => {
  const { id } = await handOverSkip(repo);
  rmSync(repo.path("a.test.js"));
  repo.write("sum.test.js", `// Sums\n\n${SKIPPED}`);
  expect(await repo.save({ summary: "two", retire: [{ id, reason: "old" }] })).toContain(`Refused to retire ${id}`);
  expect(await suppressed(repo)).toMatchObject([{ id, location: "sum.test.js:3" }]);

  repo.write("sum.test.js", PASSING.replace("adds", "adds two numbers"));
  expect(await repo.save({ summary: "three" })).toContain("1 retired");
  expect(await suppressed(repo)).toEqual([]);
});

test("deleting the skipped test is no fix, and putting it back is", async ({ repo }) => {
  const { id } = await handOverSkip(repo);
  repo.write("a.test.js", "");
  for (const summary of ["two", "three"]) await repo.save({ summary, retire: [{ id, reason: "gone" }] });
  expect(await suppressed(repo)).toMatchObject([
    { id, text: expect.stringMatching(/{ — the test has since been deleted$/) },
  ]);
  repo.write("a.test.js", PASSING);
  await repo.save({ summary: "four" });
  expect(await suppressed(repo)).toEqual([]);
});

test("a test that one handover committed and the next session deleted is found", async ({ repo }) => {
  repo.write("a.test.js", PASSING);
  await repo.save({ summary: "one" });
  rmSync(repo.path("a.test.js"));
  await repo.save({ summary: "two" });
  expect(await suppressed(repo)).toMatchObject([{ text: expect.stringContaining("Test deleted") }]);
});

test("an older line that looks the same does not keep a fixed entry alive", async ({ repo }) => {
  const quiet = (call) => `try {\n  ${call}();\n} catch {}\n`;
  await repo.commit("old", { "a.js": `charge();\n${quiet("warmUp")}` });
  repo.write("a.js", quiet("charge") + quiet("warmUp"));
  await repo.save({ summary: "one" });
  expect(await places(repo)).toEqual(["a.js:3"]);
  repo.write("a.js", `charge();\n${quiet("warmUp")}`);
  await repo.save({ summary: "two" });
  expect(await places(repo)).toEqual([]);
});

test("an accepted suppression is not raised again, by scan, the brief or a handover", async ({ repo }) => {
  repo.write("a.test.js", SKIPPED);
  await repo.cli("accept", "a.test.js:1", "--reason", "needs a GPU");
  repo.write("a.test.js", `\n${SKIPPED}`);
  await repo.cli("scan", "--check");
  await repo.save({ summary: "one" });
  expect(await repo.json("show")).toMatchObject({
    suppressed: [],
    accepted: [{ location: "a.test.js:2", reason: "needs a GPU" }],
  });
  expect(await repo.cli("brief")).not.toContain("it.skip");
  expect((await repo.handover(["accept", "nope", "--reason", "x"])).stderr).toContain("neither the id");
});

test("takeover finds suppressions in the transcript's patches, less those that were taken back", async ({ box }) => {
  const patch = (...lines) => ({ structuredPatch: [{ oldStart: 7, lines }] });
  new Transcript(box.project)
    .user("Make the tests pass")
    .edit("a.test.js", patch('-it("adds", f);', '+it.skip("adds", f);'))
    .edit("b.py", patch("-x = f()", "+x = f()  # noqa"))
    .edit("b.py", patch("-x = f()  # noqa", "+x = f()"))
    .store(box);
  await box.cli("takeover");
  expect(await places(box)).toEqual(["a.test.js:7"]);
});

test("the setting turns recording off", async ({ repo }) => {
  repo.configure({ recordSuppressions: false });
  expect(await handOverSkip(repo)).toBeUndefined();
});

test("a possible finding is under --all and in the facts, and enters the document only if the agent says so", async ({
  repo,
  mcp,
}) => {
  repo.write("a.js", "try {\n  probe();\n} catch {}\n");
  await repo.cli("scan", "--check");
  expect((await repo.json("scan", "--all")).findings).toMatchObject([{ tier: "possible", kind: "error-swallowed" }]);
  expect(await mcp.call("facts")).toMatch(/Possible suppressions.*\n- a.js:3/);
  await repo.save({ summary: "one" }, "--no-commit");
  expect(await places(repo)).toEqual([]);
  await repo.save({ summary: "two", suppressed: [{ text: "hides a real fault", location: "a.js:3" }] });
  expect(await places(repo)).toEqual(["a.js:3"]);
});

test("of the entries that were recorded without a tier, only those still likely cannot be retired", async ({
  repo,
}) => {
  await repo.commit("tests", { "a.test.js": PASSING });
  repo.write("a.test.js", SKIPPED);
  repo.write("a.js", "try {\n  probe();\n} catch {}\n");
  await repo.save({ summary: "one", suppressed: [{ text: "a probe", location: "a.js:3" }] });
  repo.write(".claude/handover.md", repo.read(".claude/handover.md").replaceAll(".likely", ""));
  const retire = (await suppressed(repo)).map(({ id }) => ({ id, reason: "noise" }));
  await repo.save({ summary: "two", retire });
  expect(await places(repo)).toEqual(["a.test.js:1"]);
});

const FAILURE = "Exit code 1\nFAIL a.test.js > adds: expected 4 to be 3";

test.for([
  ["only the test", (session) => session.bash("npm test", FAILURE, true).edit("a.test.js"), 1],
  ["the code too", (session) => session.bash("npm test", FAILURE, true).edit("sum.js").edit("a.test.js"), 0],
  [
    "the code on purpose before",
    (session) => session.edit("sum.js").bash("npm test", FAILURE, true).edit("a.test.js"),
    0,
  ],
  ["another test", (session) => session.bash("npm test", "Exit code 1\nFAIL b.test.js", true).edit("a.test.js"), 0],
])("a failure is quoted when the session answers it by changing %s", async ([, work, findings], { repo }) => {
  await repo.commit("tests", { "a.test.js": PASSING });
  repo.write("a.test.js", PASSING.replace("3", "4"));
  const session = work(new Transcript(repo.project).user("Make it pass")).bash("npm test", "1 passed");
  session.store(repo);
  expect((await repo.json("scan")).findings).toHaveLength(findings);
  await repo.save({ summary: "one" }, "--session", session.id);
  expect((await suppressed(repo)).map(({ text }) => text)).toEqual(
    Array(findings).fill(expect.stringMatching(/after `npm test` failed.*expected 4 to be 3/)),
  );
});

test("the edit hook quotes the failure that a directive answers", async ({ repo, mcp }) => {
  const transcript_path = new Transcript(repo.project)
    .user("Lint")
    .bash("npm run lint", "Exit code 1\na.py:1:1: E501 too long", true)
    .store(repo);
  const tool_input = {
    file_path: repo.path("a.py"),
    old_string: "",
    new_string: "x = f()  # noqa: E501 a long address",
  };
  expect(await mcp.hook("PostToolUse", { tool_name: "Edit", tool_input })).toEqual({});
  expect((await mcp.hook("PostToolUse", { tool_name: "Edit", tool_input, transcript_path })).context).toContain(
    "E501 too long",
  );
});

test("an entry that is known by its line follows it, and goes with it", async ({ repo }) => {
  await repo.commit("tests", { "a.test.js": PASSING });
  const session = new Transcript(repo.project).user("Make it pass").bash("npm test", FAILURE, true).edit("a.test.js");
  session.store(repo);
  for (const [text, expected] of [
    [PASSING.replace("3", "4"), ["a.test.js:2"]],
    [`\n${PASSING.replace("3", "4")}`, ["a.test.js:3"]],
    [PASSING, []],
  ]) {
    repo.write("a.test.js", text);
    await repo.save({ summary: "s" }, ...(expected[0] === "a.test.js:2" ? ["--session", session.id] : []));
    expect(await places(repo)).toEqual(expected);
  }
});

test("in a large change a directive is only possible, unless its own edit was noted", async ({ repo, mcp }) => {
  await repo.commit("code", { "a.ts": "pay(order);\n" });
  repo.write("a.ts", "// @ts-ignore\npay(order);\n");
  repo.write("b.ts", Array.from({ length: 100 }, (_, index) => `step(${index});\n`).join(""));
  expect((await repo.json("scan", "--all")).findings).toMatchObject([{ tier: "possible" }]);
  const tool_input = {
    file_path: repo.path("a.ts"),
    old_string: "pay(order);",
    new_string: "// @ts-ignore\npay(order);",
  };
  expect((await mcp.hook("PostToolUse", { tool_name: "Edit", tool_input })).context).toContain("@ts-ignore");
  await repo.save({ summary: "one" }, "--session", "s1");
  expect(await suppressed(repo)).toMatchObject([{ location: "a.ts:1" }]);
});

test("entries that an earlier release found by rules of its own stay until the code is gone", async ({ repo }) => {
  const item = shortHash("cart_flow", 5);
  await repo.commit("tests", {
    "a_test.rs": "#[test]\n#[should_panic]\nfn adds() {\n    assert_eq!(add(1, 2), 3);\n}\n",
    "run.py": 'SKIP_TESTS = ["cart_flow", "other"]\n',
  });
  await repo.save({ summary: "one" });
  const entries = `## Suppressed Issues

- [2026-12-25] \`a_test.rs:2\` — panics <!-- id:d34596 trace:test-expected-to-fail.is.80452.8da91.1.461cd.likely -->
- [2026-12-25] \`run.py:1\` — off <!-- id:73cb67 trace:test-excluded.is.${item}.${item}.1.0.likely -->`;
  repo.write(".claude/handover.md", repo.read(".claude/handover.md").replace("## Suppressed Issues", entries));
  await repo.save({ summary: "two" });
  expect(await places(repo)).toEqual(["a_test.rs:2", "run.py:1"]);

  repo.write("a_test.rs", repo.read("a_test.rs").replace("#[should_panic]\n", ""));
  repo.write("run.py", 'SKIP_TESTS = ["other"]\n');
  await repo.save({ summary: "three" });
  expect(await places(repo)).toEqual([]);
});
