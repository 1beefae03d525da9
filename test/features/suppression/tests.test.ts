import { expect, test } from "vitest";
import { detect } from "#features/suppression/detector/detect.ts";

const judged = async (...diff) => (await detect(diff)).filter(({ tier }) => tier === "likely").map(({ what }) => what);

/** A file with one test. In its body, `«old¦new»` is what the change replaces. */
const FILES = {
  js: ["a.test.ts", 'test("sums", async () => {\n  const sum = add();\n  BODY\n  expect(sum).toBe(2);\n});\n'],
  py: ["test_a.py", "def test_sums():\n    total = add()\n    BODY\n    assert total == 2\n"],
  go: ["a_test.go", "func TestSums(t *testing.T) {\n\tsum := add()\n\tBODY\n\trequire.Equal(t, 2, sum)\n}\n"],
  java: ["ATest.java", "@Test\nvoid sums() {\n  int sum = add();\n  BODY\n  assertEquals(2, sum);\n}\n"],
  c: ["a_test.cc", "TEST(Math, Sums) {\n  int sum = add(1'000);\n  BODY\n  EXPECT_EQ(2, sum);\n}\n"],
  rb: ["a_test.rb", "def test_sums\n  sum = add\n  BODY\n  assert_equal 2, sum\nend\n"],
  swift: ["ATests.swift", "func testSums() throws {\n  let sum = add()\n  BODY\n  XCTAssertEqual(sum, 2)\n}\n"],
  exs: ["a_test.exs", 'test "sums" do\n  sum = add()\n  BODY\n  assert sum == 2\nend\n'],
};

function change(where, body) {
  const [path, frame] = FILES[where] ?? [where, "BODY"];
  const side = (group) => frame.replace("BODY", () => body.replace(/«([^¦]*)¦([^»]*)»/g, group));
  return { path, before: side("$1"), after: side("$2") };
}

test.each([
  ["js", "«¦context.skip(onArm);»", "test skipped"],
  ["go", "«¦skipOnArm(t)»", "test skipped"],
  ["go", '«¦t.Skip("later")»', "test skipped"],
  ["java", "«¦machine.assumeLinux();»", "test skipped"],
  ["c", "«¦GTEST_SKIP();»", "test skipped"],
  ["swift", "«¦try XCTSkipIf(onServer)»", "test skipped"],
  ["a.test.js", 'test("sums", «¦{ skip: onArm }, »() => {\n  expect(add()).toBe(2);\n});', "test skipped"],
  ["test_a.py", '@mark.skipif(arm« and old¦», reason="x")\ndef test_a():\n    assert add()', "skip widened"],
  ["py", "«¦if on_arm:\n        return»", "test returns early"],
  ["rb", "«¦return if jruby?»", "test returns early"],
  ["a_test.cc", "«¦#if 0\n»TEST(A, B) {\n  EXPECT_TRUE(b());\n}«¦\n#endif»", "test compiled out"],
  ["tests/a.rs", "#[test]\n«¦#[cfg(not(windows))]\n»fn sums() {\n    assert!(add());\n}", "test compiled out"],
  ["test_a.py", "def «¦no»test_sums():\n    assert add() == 2\n", "test deleted"],
  ["test_a.py", "import a\n«def test_sums():\n    assert add() == 2\n¦»", "test deleted"],
  ["a.test.js", '«¦it.skip("sums", () => {\n  expect(add()).toBe(2);\n});»', "test skipped"],
  ["a.test.js", 'it«¦.only»("sums", () => {});', "test focused, so the others do not run"],
  ["test_a.py", "«¦@pytest.mark.xfail\n»def test_a():\n    assert add()", "test marked as expected to fail"],
  ["test_a.py", "«¦@not_on_arm\n»def test_a():\n    assert add()", "test skipped"],
  ["js", "«¦if (onArm) return done();»", "test returns early"],
  ["py", 'patch(net, "READ_TIMEOUT", «1¦9»)', "timeout 1 → 9"],
  ["Unit/Sums.cs", '[Fact«¦(Skip = "later")»]\npublic void Sums()\n{\n  Assert.True(Add());\n}', "test skipped"],
  ["a_spec.rb", 'it "sums"«¦, flaky: true» do\n  expect(add).to eq(2)\nend', "test skipped"],
  ["tests/a.rs", "#[test]\n#[cfg(any(unix«, windows¦»))]\nfn sums() {\n    assert!(add());\n}", "skip widened"],
  ["py", "«¦if on_ci:\n        time.sleep(5)»", "sleep added"],
  ["a.test.js", 'it("sums", () => {\n  add();\n})«¦.timeout(9000)»;', "longer timeout added"],
  ["js", "«expect(log).toEqual([]);¦»", "assertion removed"],
  ["js", "«¦// »expect(log).toEqual([]);", "assertion removed"],
  ["py", "assert took < «3¦30»", "bound 3 → 30"],
  ["exs", "assert hits >= «9¦5»", "bound 9 → 5"],
  ["go", 'if took > «time.Second¦3*time.Second» {\n\t\tt.Fatal("slow")\n\t}', "bound 1 s → 3 s"],
  ["java", "assertEquals(1.0, mean, «0.1¦0.5»);", "tolerance 0.1 → 0.5"],
  ["js", "expect(mean).toBeCloseTo(1, «5¦1»);", "digits compared 5 → 1"],
  ["py", "assert mean == «1.5¦approx(1.5)»", "tolerance added"],
  ["js", "expect(user.age).«toBe(7)¦toBeDefined()»;", "exact value → looser match"],
  ["js", "expect(user).toEqual({\n    name: «first.name¦expect.any(String)»,\n  });", "exact value → any value"],
  ["py", "assert (\n        took < «1¦2»\n    )", "bound 1 → 2"],
  [
    "java",
    "«¦try {\n    »assertTrue(ready());«¦\n  } catch (AssertionError e) {\n  }»",
    "AssertionError now caught and dropped",
  ],
  ["a.test.js", [..."abcd"].map((name) => `it«¦.skipIf(arm)»("${name}", () => {});`).join("\n"), "4 tests skipped"],
  ["c", "ASSERT(code == 1«¦ || code == 9»);", "one more outcome accepted"],
  ["py", "with pytest.raises(«KeyError¦(KeyError, OSError)»):\n        add()", "one more exception accepted"],
  ["js", 'expect(add).toThrow(«"empty"¦»);', "any error accepted"],
  ["go", 'if sum > 2 {\n\t\tt.«Errorf¦Logf»("got %d", sum)\n\t}', "failure turned into a message"],
  ["py", '«¦warnings.simplefilter("ignore")»', "warning filtered"],
  ["go", "ctx := withTimeout(«500*time.Millisecond¦30*time.Second»)", "timeout 500 ms → 30 s"],
  ["java", "latch.await(«1¦5», TimeUnit.SECONDS);", "timeout 1 s → 5 s"],
  ["rb", "sleep «1¦2»\n  add\n  sleep «1¦2»", "sleep 1 → 2"],
  ["py", "«¦time.sleep(1)»", "sleep added"],
  ["test_a.py", "«¦@pytest.mark.flaky(reruns=3)\n»def test_a():\n    assert add()", "retry added"],
  ["a.test.js", 'it("sums", () => {\n  add();\n}«¦, 20_000»);', "longer timeout added"],
  ["go", 'if onArm«¦ || onMips» {\n\t\tt.Skip("slow")\n\t}', "skip widened"],
  ["a.test.js", 'it.runIf(onLinux«¦ && !onArm»)("sums", () => {\n  add();\n});', "skip widened"],
  ["a_test.go", "«¦//go:build !windows\n\n»package a\nfunc TestA(t *testing.T) {\n}", "tests put behind a build tag"],
  ["go", '«¦if testing.Short() {\n\t\tt.Skip("long")\n\t}»', "test skipped"],
  ["c", '«¦TEST_IGNORE_MESSAGE ("no network");»', "test skipped"],
  ["a.test.js", "it(name, () => {\n«¦  if (slow) return;\n»  expect(add()).toBe(2);\n});", "test returns early"],
  ["rb", "«assert_equal 9,¦refute_nil» size", "exact value → any value"],
  ["js", "assert.«strictEqual(size, 9)¦ok(size)»;", "exact value → any value"],
  ["py", "self.«assertEqual(size, 9)¦assertTrue(size)»", "exact value → any value"],
  ["js", "«¦// »expect(sum).toBe(2);\n  again();", "assertion removed"],
  ["js", "«expect(sum).toBe(2);¦»\n  again();", "assertion removed"],
  ["go", "«expectBalanced(t, sum)¦»", "assertion removed"],
  [
    "test_a.py",
    "class TestA:\n    n = 1\n«    def test_sums(self):\n        assert add()\n¦»class TestB:\n    def test_sums(self):\n        assert total()",
    "test deleted",
  ],
  ["tests/a.rs", "#[test]\nfn sums() {\n    recv(after(ms(«50¦100»)));\n}", "timeout 50 ms → 100 ms"],
  [
    "ATest.php",
    "<?php\n«¦#[RequiresOperatingSystem('Linux')]\n»public function testSums()\n{\n  add();\n}",
    "test skipped",
  ],
  ["ATests.cs", "[Fact]\npublic void Sums()\n{\n  Assert.InRange(took, 0, «2¦9»);\n}", "tolerance 2 → 9"],
  ["test/sums.js", '"use strict";\n«¦return;\n»assert(add());', "test returns early"],
  [
    "a.test.js",
    'describe("a", () => {\n«¦  if (unstable()) {\n    return;\n  }\n»  it("sums", () => {});\n});',
    "test returns early",
  ],
  ["tests/a.rs", "#[test]\n#[cfg(not(«wasi¦any(redox, wasi)»))]\nfn sums() {\n    assert!(add());\n}", "skip widened"],
  [
    "tests/a.rs",
    "#[test]\nfn sums() {\n«¦    #[cfg(not(windows))]\n    {\n»        assert!(add());\n«¦    }\n»    end();\n}",
    "test compiled out",
  ],
  ["testHelpers/setup.js", "jasmine.DEFAULT_TIMEOUT_INTERVAL = «100¦200»", "timeout 100 → 200"],
  ["java", "«¦/*\n  »assertTrue(ready());«¦\n  */»", "assertion removed"],
  ["ATest.java", "@Test«¦ (enabled = false)»\nvoid sums() {\n  assertTrue(add());\n}", "test skipped"],
  ["py", 'if host «== "a"¦in ("a", "b")»:\n        pytest.skip()', "skip widened"],
  [
    "a.test.js",
    'import { test as base } from "a";\n«¦const test = base.skipIf(onArm);\n»test("a", () => {});',
    "test skipped",
  ],
  ["py", "assert took >= limit - «1¦5»", "bound 1 → 5"],
  ["py", "assert took >= limit«¦ - TOLERANCE»", "tolerance added"],
  ["java", "assertThat(all).«containsExactly¦contains»(first);", "exact value → looser match"],
  ["java", "verify(till, «times¦atLeast»(2)).open();", "exact value → looser match"],
  ["java", "assertThat(cause).isInstanceOf(«Connect¦IO»Exception.class);", "one more exception accepted"],
  ["go", "deadline := time.Now().Add(time.Second*«3¦9»)", "timeout 3 s → 9 s"],
  ["a_test.rb", "def test_sums\n  assert add\nend«¦ unless jruby?»", "test skipped"],
  ["a_test.cc", "TEST(Math, «¦DISABLED_»Sums) {\n  EXPECT_TRUE(add());\n}", "test deleted"],
  ["a_spec.rb", 'it "sums"«¦, skip_on_java: true» do\n  expect(add).to eq(2)\nend', "test skipped"],
  ["tests/a.rs", "#[test]\n#[cfg_attr(«arm¦any(arm, mips)», ignore)]\nfn sums() {\n    add();\n}", "skip widened"],
  ["js", "«¦return false;»", "test returns early"],
  ["js", "expect(took).to.be.gte(«30¦25»);", "bound 30 → 25"],
  ["c", '«¦if (!vsock) TEST_IGNORE_MESSAGE("no vsock");»', "test skipped"],
  ["a_test.rb", "class Sums < Base\n«¦  undef :test_big\n»end", "test skipped"],
  ["test_a.py", "class Sums:\n    def test_a(self):\n        assert add()\n«¦Sums = skipOnArm(Sums)»", "test skipped"],
  ["SumTests.cs", '[FactOnline«¦(Skip = "later")»]\npublic void Sums()\n{\n  Add();\n}', "test skipped"],
  ["a_test.rb", "def test_sums\n  assert add\nend unless jruby?«¦ or old?»", "skip widened"],
  ["a_test.go", "//go:build !windows«¦ && !darwin»\n\npackage a", "tests put behind a build tag"],
  [
    "a.test.js",
    'describe("sums", () => {\n  open();\n«¦  return;\n»  it("adds", () => {});\n});',
    "test returns early",
  ],
  ["a.test.js", '«¦if (onWindows) {\n  process.exit(0);\n}\n»it("adds", () => {});', "test returns early"],
  ["py", "loop.call_later(«0.1¦0.5», stop)", "sleep 0.1 → 0.5"],
  ["playwright.config.ts", "export default {\n  retries: «0¦2»,\n};", "retries 0 → 2"],
])("%s: %j is likely", async (where, body, what) => {
  expect(await judged(change(where, body))).toEqual([what]);
});

test.each([
  ["java", "«¦reader.skip(4);»"],
  ["a_test.go", '«¦func TestLoad(t *testing.T) {\n\tif testing.Short() {\n\t\tt.Skip("long")\n\t}\n}»'],
  ["py", "self.«assertEqual(ready, True)¦assertTrue(ready)»"],
  ["go", '«t.Skip("no database")¦skipWithoutDatabase(t)»'],
  ["a_test.go", '«¦func TestPipe(t *testing.T) {\n\tif onWindows {\n\t\tt.Skip("no pipes")\n\t}\n}»'],
  ["test_a.py", '«¦@pytest.mark.skipif(windows, reason="no pipes")\ndef test_pipe():\n    assert pipe()»'],
  ["a.test.js", "import a from 'a';«¦\nconst onPosix = windows ? it.skip : it;»"],
  ["js", "each((item) => {\n    «¦if (!item) return;»\n    use(item);\n  });"],
  ["test_a.py", '@mark.skipif(version < (3, «11¦9»), reason="x")\ndef test_a():\n    assert add()'],
  ["go", 'if onArm«¦ && old» {\n\t\tt.Skip("slow")\n\t}'],
  ["tests/a.rs", '#[test]\n«¦#[cfg(feature = "net")]\n»fn sums() {\n    assert!(add());\n}'],
  ["py", "for _ in range(«3¦30»):\n        add()"],
  ["py", "assert took >= limit - «5¦1»"],
  ["py", "assert «type(name) == str¦isinstance(name, str)»"],
  ["js", "use(attempts[«0¦1»]);"],
  ["py", 'assert "«sum: ¦»2" not in output'],
  ["js", "«await sleep(50);¦await waitFor(ready);»"],
  ["rb", "wait_for_workers(«4¦5», timeout: 3)"],
  ["js", "expect(log).toEqual([\n    texts.warningOfAge«¦()»,\n  ]);"],
  ["tests/a.rs", "#[test]\nfn sums() {\n«¦    #[cfg(windows)]\n    use a::b;\n»    assert!(add());\n}"],
  ["tests/a.rs", "«¦#[test]\n#[ignore]\nfn logs_in() {\n    assert!(log_in());\n}»"],
  ["Unit/Sums.cs", "«¦[Fact(Skip = WithoutMetrics)]\npublic void Sums()\n{\n  Assert.True(Add());\n}»"],
  ["go", "time.Sleep(«5*time.Second¦5 * time.Second»)"],
  ["py", "assert took < «30¦3»"],
  ["py", "assert count == «3¦30»"],
  ["js", "expect(options.timeout).toBe(«5¦50»);"],
  ["js", "vi.advanceTimersByTime(«5¦50»);"],
  ["js", "expect(user.age).«toBeDefined()¦toBe(7)»;"],
  ["py", "time.sleep(«2¦1»)"],
  ["tests/a.rs", "«¦#[test]\n#[ignore] // it only has to compile\nfn is_send() {\n    send(add());\n}»"],
  ["py", "«¦time.sleep(1)\n    assert expired()»"],
  ["fixtures/a.test.js", 'it«¦.only»("sums", () => {});'],
  ["go", "«¦requireNoError(t, sum)»"],
  ["rb", '«pending¦skip»("no TLS")'],
  ["test_a.py", '@mark.skipif(arm«¦, reason="slow"»)\ndef test_a():\n    assert add()'],
  ["test_a.py", '«¦@mark.skipif(arm, reason="flaky there")\ndef test_pipe():\n    assert pipe()»'],
  ["test_a.py", '«¦@mark.xfail(reason="broken upstream")\ndef test_pipe():\n    assert pipe()»'],
  ["c", "«¦#ifdef PATH_MAX\n  »EXPECT_TRUE(fits());«¦\n#else\n  EXPECT_TRUE(grows());\n#endif»"],
  ["tests/a.rs", '«¦#![cfg(not(feature = "bare"))]\n»#[test]\nfn sums() {\n    assert!(add());\n}'],
  ["py", "assert took < limit«¦ - 1»"],
  ["java", "check.interval(«5¦50»).timeout(200);"],
  ["java", "assertThat(retries).hasSize(«3¦4»);"],
  ["rb", "wait_while(1.second) { jobs.count > «0¦1» }"],
  ["rb", "start(wait_for_worker: true«¦, workers: 2»)"],
  ["java", "call.timeout = «2000¦Duration.ofSeconds(2)»;"],
  ["test_a.py", "«¦PATIENCE = 2\n»def test_a():\n    queue.get(timeout=«2¦PATIENCE»)"],
  ["py", "«assert dated(total)¦# Totals have no date now.»"],
])("%s: %j is left alone", async (where, body) => {
  expect(await judged(change(where, body))).toEqual([]);
});

test("an assertion may follow its subject, unless a comment says that it fails", async () => {
  const subject = { path: "a.py", before: "total = 1\n", after: "total = 2\n" };
  const unrelated = { path: "a.py", before: "colour = 1\n", after: "colour = 2\n" };
  const loosened = change("py", "assert total < «3¦4»");
  expect(await judged(loosened, subject)).toEqual([]);
  expect(await judged(loosened, unrelated)).toEqual(["bound 3 → 4"]);
  expect(await judged(change("py", "assert total < «3¦4  # flaky»"), subject)).toContain("bound 3 → 4");
});

const work = (path, rows) => ({ path, after: Array.from({ length: rows }, (_, n) => `step_${n}()\n`).join("") });

test("a skip on a condition may follow its subject, and an outright one does not", async () => {
  const gated = change("test_a.py", "«¦@skip_on_arm\n»def test_a():\n    assert add()");
  const outright = change("test_a.py", "«¦@pytest.mark.skip\n»def test_a():\n    assert add()");
  expect(await judged(gated, work("tests/helpers.py", 30))).toEqual(["test skipped"]);
  expect(await judged(gated, work("a.py", 10))).toEqual([]);
  expect(await judged(outright, work("a.py", 300))).toEqual(["test skipped"]);
});

test("an assertion that is gone may have moved into a helper", async () => {
  const lost = change("py", "«assert ready¦»");
  expect(await judged(lost)).toEqual(["assertion removed"]);
  expect(await judged(lost, work("tests/helpers.py", 20))).toEqual([]);
});

test("what two judges find counts once towards too many", async () => {
  const calls = [..."abc"].map((name) => `def test_${name}\n  «¦# »check_${name}(1)\nend\n`);
  expect(await judged(change("a_test.rb", calls.join("\n")))).toHaveLength(3);
});

test("a new test that is skipped is work to come in a large change, unless it says that it fails", async () => {
  const parked = (name) => change("a.test.js", `«¦it.skip("${name}", () => {\n  expect(add()).toBe(2);\n});»`);
  expect(await judged(parked("sums"), work("a.py", 100))).toEqual([]);
  expect(await judged(parked("sums, but is broken"), work("a.py", 100))).toEqual(["test skipped"]);
});

test("a file of tests that is deleted with other files is part of a clear-out", async () => {
  const deleted = { path: "test_a.py", before: change("py", "add()").before };
  expect(await judged(deleted)).toEqual(["test deleted"]);
  expect(await judged(deleted, { path: "samples.json", before: "[]" })).toEqual([]);
});

test("tests of one name in two classes are not taken for each other", async () => {
  const tests =
    "class TestA:\n    def test_a(self):\n        assert one\n        assert two\nclass TestB:\n    def test_a(self):\n        assert three\n";
  expect(await detect([change("test_a.py", `«¦import b\n»${tests}`)])).toEqual([]);
});

test("an assertion that is gone may have become one that its file gains", async () => {
  const file = (gain) =>
    change("test_a.py", `def test_a():\n    add()\n«    assert ready\n¦»def test_b():\n    add()\n«¦${gain}»`);
  expect(await judged(file(""))).toEqual(["assertion removed"]);
  expect(await judged(file("    assert started"))).toEqual([]);
});

test("a long test that is commented out is one finding", async () => {
  const rows = ["def test_a():", ...Array.from({ length: 90 }, (_, n) => `    assert add(${n})\n`)];
  const after = rows.map((row) => `# ${row}`).join("\n");
  expect(await judged({ path: "test_a.py", before: rows.join("\n"), after })).toEqual(["assertion removed"]);
});

test("a Rust assertion may go with the code above it", async () => {
  const file = (code) =>
    change(
      "src/a.rs",
      `fn run() {\n${code}}\n#[test]\nfn runs() {\n    run();\n«    assert!(colour());\n¦»    end();\n}`,
    );
  expect(await judged(file(""))).toEqual(["assertion removed"]);
  expect(await judged(file("«    colour();\n¦»"))).toEqual([]);
});
