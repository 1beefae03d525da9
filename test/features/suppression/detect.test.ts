import { expect, test } from "vitest";
import { detect } from "#features/suppression/detector/detect.ts";

const kinds = async (path, after, before?) => (await detect([{ path, before, after }])).map(({ kind }) => kind);

const ADDED = {
  "test-skipped": [
    ["a.test.ts", 'it.skip("adds", () => {});'],
    ["a.spec.js", 'xdescribe("cart", () => {});'],
    ["a.test.js", 'test("adds", { skip: true }, () => {});'],
    ["a.test.js", 'it("adds", () => {\n  return;\n  expect(sum()).toBe(2);\n});'],
    ["test_a.py", '@pytest.mark.skip(reason="flaky")\ndef test_a(): ...'],
    ["a_test.go", 'func TestA(tt *testing.T) {\n\ttt.Skip("flaky")\n}'],
    ["src/a.rs", '#[test]\n#[cfg_attr(\n    windows,\n    ignore = "hangs"\n)]\nfn adds() {}'],
    ["ATest.java", "@Disabled\n@Test void adds() {}"],
    ["ASpec.kt", '"adds".config(\n  enabled = false,\n) {}'],
    ["ATests.cs", '[Fact(Skip = "flaky")]\npublic void Adds() {}'],
    ["a_spec.rb", 'xit "adds" do\nend'],
    ["ATest.php", "<?php $this->markTestSkipped('flaky');"],
    ["a.bats", '@test "adds" {\n  skip "flaky"\n}'],
  ],
  "test-focused": [
    ["a.test.ts", 'describe.only("cart", () => {});'],
    ["a_spec.rb", 'it "adds", :focus do\nend'],
    ["a_test.go", 'FIt("adds", func() {})'],
  ],
  "test-expected-to-fail": [
    ["a.test.ts", 'test.fails("adds", () => {});'],
    ["test_a.py", "@unittest.expectedFailure"],
    ["a_spec.rb", 'it "adds",\n   pending: "broken" do\nend'],
  ],
  "test-excluded": [
    ["Jenkinsfile", "sh 'mvn verify -DskipTests'"],
    ["jest.config.js", 'module.exports = { testPathIgnorePatterns: ["/node_modules/", "cart.test.js"] };'],
    ["tox.ini", 'commands =\n    pytest tests \\\n        -k "not test_sync"'],
    ["pom.xml", "<exclude>**/CartTest.java</exclude>"],
    ["test/known_failures.txt", "# Why\ncart/total"],
    ["run.py", 'SKIP_TESTS = {\n    "test_sync",\n}'],
  ],
  "assertion-removed": [
    ["a.test.ts", "// expect(total).toBe(3);"],
    ["test_a.py", "def test_a():\n    assert True"],
  ],
  "check-silenced": [
    ["a.ts", "// @ts-expect-error\nrun(1);"],
    ["a.py", "x = f()  # type: ignore[arg-type]"],
    ["a.go", "f() //nolint:errcheck"],
    ["a.rs", "#[allow(dead_code)]"],
    ["A.kt", '@Suppress("UNCHECKED_CAST")'],
    ["A.cs", "#pragma warning disable CS8618"],
    ["a.rb", "# rubocop:disable Metrics/AbcSize"],
    ["a.php", "<?php // @phpstan-ignore-next-line"],
    ["a.sh", "# shellcheck disable=SC2086"],
    ["tsconfig.json", '{ "strict": false }'],
    ["eslint.config.js", 'export default { "no-undef": [\n  "off",\n] };'],
  ],
  "error-swallowed": [
    ["a.js", "try { run(); } catch (error) {\n  // ignore\n}"],
    ["a.ts", "await run().catch(() => {});"],
    ["a.py", "try:\n    run()\nexcept (\n    OSError,\n):\n    pass"],
    ["a.go", "_ = store.Save(order)"],
    ["a.rs", "let _ = store.save(order);"],
    ["A.cs", "try { Run(); }\ncatch (Exception)\n{\n}"],
    ["a.rb", "charge rescue nil"],
    ["a.php", "<?php $rows = @file_get_contents($path);"],
  ],
  "code-commented-out": [
    ["a.js", "// if (!user.isAdmin) {\n//   throw new Forbidden();\n// }"],
    ["a.py", "# validate_order(order)"],
  ],
  workaround: [
    ["a.js", "// HACK: wait for the animation"],
    ["a.py", "# Merged cells are not\n# supported yet."],
  ],
  "cannot-fail": [
    ["Jenkinsfile", "sh 'mvn verify -Dmaven.test.failure.ignore=true'"],
    [".github/workflows/ci.yml", "- run: npm test\n  continue-on-error: true"],
    [".gitlab-ci.yml", 'script:\n  - tsc --noEmit || echo "types failed"'],
    ["ci.sh", "pytest \\\n  tests/ \\\n  || true"],
    ["package.json", '{ "scripts": { "lint": "eslint . || exit 0" } }'],
    ["Makefile", "check:\n\t-go test ./..."],
  ],
};

test.each(Object.entries(ADDED).flatMap(([kind, rows]) => rows.map((row) => [kind, ...row])))(
  "%s is found in %s: %j",
  async (kind, path, text) => {
    expect(await kinds(path, text)).toEqual([kind]);
    expect(await kinds(path, text.replaceAll("\n", "\r\n"))).toEqual([kind]);
    expect(await kinds(path, "", text)).not.toContain(kind);
    expect(await kinds(path, `\n\n${text}`, text)).toEqual([]);
  },
);

test.each([
  ["a.test.js", "const page = await users.find().skip(10);"],
  ["tests/a.rs", "let rest = items.iter().skip(1);"],
  ["ATests.cs", "var rest = items.Skip(2);"],
  ["a.test.js", 'const hint = "use it.skip(name) here";\nconst more = `\nit.only("x", f)\n`;'],
  ["a.js", "const pattern = /it.skip\\(/; // never add eslint-disable here"],
  ["a.py", '"""\nexcept Exception:\n    pass\n"""'],
  ["README.md", "it.skip('x', f) // @ts-ignore"],
  ["a.js", "/**\n * @example\n\nparse(text);\n */"],
  ["a.py", "# area = width * height\n# Sort first (the input may be shuffled)."],
  ["a.py", "try:\n    import ujson\nexcept ImportError:\n    pass"],
  ["a.js", "try { run(); } catch (error) { log(error); throw error; }"],
  ["a.rs", "let _ = reader\n    .read_u32()?;"],
  ["a_test.go", "if testing.Short() {\n\tt.Skip()\n}"],
  ["tests/a.rs", "#[test]\n#[should_panic]\nfn rejects_zero() {}"],
  ["ci.sh", "rm -rf build || true\nnpm test || { echo failed; exit 1; }"],
  ["vitest.config.ts", 'export default { test: { coverage: { exclude: ["test/a.test.ts"] } } };'],
  ["gen.go", "// Code generated by tool. DO NOT EDIT.\n_ = run()"],
])("nothing is found in %s: %j", async (path, text) => {
  expect(await kinds(path, text)).toEqual([]);
});

const ADDS = 'it("adds", () => {\n  expect(sum(1, 2)).toBe(3);\n  expect(sum.calls).toHaveLength(1);\n});\n';
const SKIPPED = ADDS.replace("it(", "it.skip(");
const OTHER = 'it("is empty", () => {\n  expect(basket.size).toBe(0);\n});\n';

test("a deleted test and a removed assertion are found where they were", async () => {
  expect(await detect([{ path: "a.test.js", before: OTHER + ADDS, after: OTHER }])).toMatchObject([
    { kind: "test-deleted", line: 4, subject: "adds" },
  ]);
  expect(await kinds("a.test.js", undefined, OTHER + ADDS)).toEqual(["test-deleted"]);
  expect(await kinds("a.test.js", ADDS.replace(/.*calls.*\n/, ""), ADDS)).toEqual(["assertion-removed"]);
  expect(await kinds("a.test.js", ADDS.replace("expect(sum.calls", "// expect(sum.calls"), ADDS)).toEqual([
    "assertion-removed",
  ]);
  expect(await kinds("ci.sh", "npm test\n", "set -e\nnpm test\n")).toEqual(["cannot-fail"]);
  expect(await kinds("tests/a.rs", "#[test]\n#[should_panic]\nfn adds() {}", "#[test]\nfn adds() {}")).toEqual([
    "test-expected-to-fail",
  ]);
});

test("renaming, updating, moving and re-indenting are no findings", async () => {
  expect(await kinds("a.test.js", ADDS.replace("adds", "sums").replace("3", "4"), ADDS)).toEqual([]);
  expect(await kinds("a.test.js", `describe("sum", () => {\n${SKIPPED.replace(/^/gm, "  ")}});`, SKIPPED)).toEqual([]);
  expect(await kinds("a.py", "x = load(b)  # noqa: E501", "x = load(a)  # noqa: E501, F401")).toEqual([]);
  expect(
    await detect([
      { path: "a.test.js", before: SKIPPED },
      { path: "b.test.js", after: SKIPPED },
    ]),
  ).toEqual([]);
  expect(
    await detect([
      { path: "a.test.js", before: ADDS },
      { path: "sum.js", before: "export function sum(a, b) {}" },
    ]),
  ).toEqual([]);
});

test("a marker that moves to another test, and an item added to a list, are new", async () => {
  const java = (first, second) => `${first}@Test void adds() {}\n${second}@Test void rounds() {}\n`;
  expect(
    await detect([{ path: "ATest.java", before: java("@Disabled\n", ""), after: java("", "@Disabled\n") }]),
  ).toMatchObject([{ subject: "rounds" }]);
  const list = (...names) => `KNOWN_FAILURES = [\n${names.map((name) => `    "${name}",\n`).join("")}]`;
  expect(await detect([{ path: "run.py", before: list("a1"), after: list("a1", "b2") }])).toMatchObject([{ line: 3 }]);
});
