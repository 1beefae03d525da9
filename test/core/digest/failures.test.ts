import { expect, test } from "vitest";
import { stillBroken } from "#core/digest/failures.ts";
import { Run } from "#core/transcript/run.ts";

const fails = (command, output = "") =>
  new Run({ command, output: `Exit code 1\n${output}`, isError: true, cwd: "/app" });
const prints = (command, output = "") => new Run({ command, output, isError: false, cwd: "/app" });

test.for([
  ["another spelling", fails("sh check.sh"), prints("sed -i s/a/b/ x && sh ./check.sh")],
  ["a script run directly", fails("bash scripts/smoke.sh"), prints("./scripts/smoke.sh")],
  ["another launcher", fails("python -m pytest tests/a.py::test_x"), prints("uv run pytest -q tests")],
  ["a wider run", fails("go test ./cart -run TestSum"), prints("go test ./...")],
  ["the project's task", fails("npx vitest run a.test.ts"), prints("npm run test")],
  ["tests that had to build", fails("cargo build"), prints("cargo test")],
  ["a run of all that had failed", fails("go test ./...", "--- FAIL: TestSum"), prints("go test ./cart -run TestSum")],
  ["the one of a chain that had failed", fails("npm run lint && npm test", "2 failed"), prints("npm test")],
  [
    "a later push",
    fails("git push", " ! [rejected] main -> main"),
    prints("git pull --rebase && git push origin main"),
  ],
  ["an abort", fails("git rebase main", "CONFLICT (content)"), prints("git rebase --abort")],
])("a failure is mended by %s", ([, failure, later]) => {
  expect(stillBroken([failure])).toHaveLength(1);
  expect(stillBroken([failure, later])).toEqual([]);
});

test.for([
  ["other tests", fails("pytest tests/a.py"), prints("pytest tests/b.py")],
  ["one test of many", fails("go test ./...", "--- FAIL: TestA\n--- FAIL: TestB"), prints("go test ./... -run TestA")],
  ["another suite", fails("npm run test:e2e"), prints("npm run test:unit")],
  ["another linter", fails("ruff check"), prints("eslint .")],
  ["a build", fails("go test ./..."), prints("go build ./...")],
  ["a run cut short by head", fails("go test ./..."), prints("go test -v ./... | head -2", "=== RUN a\n=== RUN b")],
  ["a commit", fails("git push", "error: failed to push"), prints("git commit -m x")],
  ["a look at the log", prints("tsc | tail", "a.ts(1,1): error TS2304: x"), prints("git log")],
])("a failure is not mended by %s", ([, failure, later]) => {
  expect(stillBroken([failure, later])).toMatchObject([{ command: failure.ran.command }]);
});

test.for([
  fails("grep -rn x src"),
  fails("python -c 'import x'", "Traceback (most recent call last)"),
  fails("python /tmp/probe.py"),
  fails("git clone https://example.com/x", "fatal: not found"),
  fails("pytest --nope", "error: unrecognized arguments: --nope"),
  fails("go test ./... | grep FAIL"),
  fails("git commit -m x", "nothing to commit, working tree clean"),
  prints("git stash && go test ./...; git stash pop", "--- FAIL: TestOld"),
])("a probe is no failure: $ran.command", (run) => {
  expect(stillBroken([run])).toEqual([]);
});

test("a failure says what is wrong", () => {
  expect(
    stillBroken([prints("go test ./... | tail", "a_test.go:9:2: undefined: tax\nFAIL\tshop [build failed]")]),
  ).toMatchObject([{ output: "FAIL shop [build failed]", problems: "a_test.go:9:2: undefined: tax" }]);
});
