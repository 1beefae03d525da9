import { expect, test } from "vitest";
import { detect } from "#features/suppression/detector/detect.ts";

const CI = ".github/workflows/ci.yml";
const WORKFLOW = `on:
  push:
    branches: [main]
jobs:
  unit:
    runs-on: \${{ matrix.os }}
    timeout-minutes: 10
    strategy:
      matrix:
        os: [ubuntu-22.04, windows-latest]
        node: [18, 20]
        include:
          - { os: ubuntu-22.04, node: 22 }
    steps:
      - uses: actions/checkout@v4
      - run: npm run lint
      - run: go test -race -timeout=90s ./cart/... ./till/...
      - uses: actions/upload-artifact@v4
`;
const SHIP = ".github/workflows/ship.yml";
const FILES = {
  [SHIP]: `jobs:
  linux:
    steps:
      - name: Check out code
        uses: actions/checkout@v4
        with:
          depth: 1
      - run: mvn clean test
      - name: Smoke test
        run: ./till --help
  macos:
    steps:
      - run: mvn clean test
`,
  "lib/package.json":
    '{\n  "scripts": {\n    "test": "c8 --lines 95 ava"\n  },\n  "ava": {\n    "timeout": "1m"\n  },\n  "c8": {\n    "exclude": ["bin/**"]\n  }\n}\n',
  [CI]: WORKFLOW,
  ".travis.yml": "script: rake test\nmatrix:\n  allow_failures:\n    - rvm: head\n",
  ".golangci.yml":
    "linters:\n  enable:\n    - errcheck\n    - gosec\nissues:\n  exclude-rules:\n    - path: cart.go\n      text: G101\n",
  "package.json": '{\n  "version": "1.0.0",\n  "scripts": {\n    "ci": "tsc && vitest run"\n  }\n}\n',
  "tsconfig.json": '{\n  // Why\n  "compilerOptions": {\n    "strict": true,\n    "target": "es2022",\n  }\n}\n',
  "pyproject.toml":
    '[tool.pytest.ini_options]\naddopts = "-ra"\nfilterwarnings = [\n  "error",\n]\n[tool.coverage.report]\nfail_under = 90\n[tool.hatch.build]\nexclude = ["docs"]\n',
  "setup.cfg": "[flake8]\nignore = E1,E2\n",
  "App.csproj":
    '<Project>\n  <PropertyGroup>\n    <NoWarn>$(NoWarn);CS1</NoWarn>\n  </PropertyGroup>\n  <Use Include="Till.Analyzers" />\n</Project>\n',
  "build.gradle": "checkstyle {\n  maxWarnings = 0\n}\ntest {\n  useJUnitPlatform()\n}\n",
  "vitest.config.ts":
    "export default {\n  test: {\n    coverage: {\n      thresholds: {\n        lines: 80,\n      },\n    },\n    exclude: ['dist/**'],\n  },\n};\n",
  "eslint.config.js": "export default {\n  rules: {\n    eqeqeq: 'error',\n  },\n};\n",
  Makefile: "all: lint test\nunit:\n\tpytest tests\n\trm out\n",
  "ci/run.sh": "set -e\nMIN_COVERAGE=80\nmvn verify\ncurl --retry 2 localhost\n",
  ".editorconfig": "[*.cs]\ndotnet_diagnostic.CA1.severity = error\n",
  ".pre-commit-config.yaml": "exclude: cart/\nrepos: []\n",
  "pom.xml": "<plugin>\n<artifactId>spotbugs</artifactId>\n<configuration>\n</configuration>\n</plugin>\n",
  "jest.config.js": 'module.exports = {\n  testPathIgnorePatterns: ["/node_modules/"],\n};\n',
  "go.mk": "GOTEST := $(GO) test -timeout 6m\n",
  "CMakeLists.txt": "project(till)\n",
  "test/mocha.opts": "--timeout 200\n",
  ".husky/pre-commit": "npm run lint\nnpm test\n",
  ".github/workflows/publish.yml": "jobs:\n  npm:\n    timeout-minutes: 5\n",
  "deploy/app.yml": "probe:\n  timeout: 5\n",
};

const judged = async (...diff) => (await detect(diff)).filter(({ tier }) => tier === "likely");
const whats = async (...diff) => (await judged(...diff)).map(({ what }) => what);
function edit(path, from, to) {
  expect(FILES[path]).toContain(from);
  return { path, before: FILES[path], after: FILES[path].replace(from, to) };
}
const LINT = "      - run: npm run lint\n";

test.each([
  ["npm run lint dropped", CI, LINT, ""],
  ["npm run lint dropped", CI, "- run: npm run lint", "# - run: npm run lint"],
  ["failure allowed", CI, LINT, `${LINT}        continue-on-error: true\n`],
  ["failure allowed", CI, "    strategy:", "    continue-on-error: true\n    strategy:"],
  ["failure allowed", CI, "node: 22 }", "node: 22, experimental: true }"],
  ["dotnet_diagnostic.CA1.severity error → none", ".editorconfig", "error", "none"],
  ["RunAnalyzers unset → false", "App.csproj", "</NoWarn>", "</NoWarn>\n    <RunAnalyzers>false</RunAnalyzers>"],
  ["no longer runs", CI, LINT, `${LINT}        if: false\n`],
  ["no longer runs on Windows", CI, LINT, `${LINT}        if: runner.os != 'Windows'\n`],
  ["step made unable to fail", CI, "run lint", "run lint || true"],
  ["windows-latest dropped", CI, ", windows-latest", ""],
  ["timeout-minutes 10 → 30", CI, "minutes: 10", "minutes: 30"],
  ["timeout 90s → 5m", CI, "90s", "5m"],
  ["-race dropped", CI, " -race", ""],
  [
    "max_attempts 0 → 3",
    CI,
    "- run: npm run lint",
    "- uses: some/retry@v3\n        with:\n          max_attempts: 3\n          command: npm run lint",
  ],
  ["3.4 added to allow_failures", ".travis.yml", "head\n", "head\n    - rvm: 3.4\n"],
  ["till.go added to exclude-rules", ".golangci.yml", "cart.go", "cart.go|till.go"],
  ["gosec dropped", ".golangci.yml", "    - gosec\n", ""],
  ["tsc dropped", "package.json", "tsc && ", ""],
  ["--exclude cart.test.ts added", "package.json", "vitest run", "vitest run --exclude cart.test.ts"],
  ["retry 0 → 2", "package.json", "vitest run", "vitest run --retry=2"],
  ["strict true → false", "tsconfig.json", "true", "false"],
  ["strict dropped", "tsconfig.json", '    "strict": true,\n', ""],
  ["fail_under 90 → 70", "pyproject.toml", "90", "70"],
  ["ignore::UserWarning added to filterwarnings", "pyproject.toml", '"error",', '"error",\n  "ignore::UserWarning",'],
  ["test excluded", "pyproject.toml", "-ra", "-ra --deselect tests/test_a.py::test_b"],
  ["W3 and 1 more added to ignore", "setup.cfg", "E2", "E2,W3,W4"],
  ["CS2 added to NoWarn", "App.csproj", "CS1", "CS1;CS2"],
  ["maxWarnings 0 → 9", "build.gradle", "= 0", "= 9"],
  ["step made unable to fail", "build.gradle", "Platform()", "Platform()\n  ignoreFailures = true"],
  ["lines 80 → 50", "vitest.config.ts", "80", "50"],
  ["cart.test.ts added to exclude", "vitest.config.ts", "**'", "**', 'cart.test.ts'"],
  ["eqeqeq 'error' → 'warn'", "eslint.config.js", "error", "warn"],
  ["step made unable to fail", "Makefile", "\tpytest", "\t-pytest"],
  ["MIN_COVERAGE 80 → 60", "ci/run.sh", "80", "60"],
  ["-Dpmd.failOnViolation=false added", "ci/run.sh", "verify", "verify -Dpmd.failOnViolation=false"],
  ["till/ added to exclude", ".pre-commit-config.yaml", "cart/", "cart/|till/"],
  ["spotbugs added to skip", "pom.xml", "<configuration>", "<configuration>\n<skip>true</skip>"],
  ["failure allowed", CI, LINT, `${LINT}        continue-on-error: \${{ matrix.experimental }}\n`],
  ["fail_under dropped", "pyproject.toml", "fail_under = 90\n", ""],
  ["--no-verify added", "ci/run.sh", "mvn verify", "mvn verify --no-verify"],
  ["timeout 6m → 10m", "go.mk", "6m", "10m"],
  ["timeout 200 → 400", "test/mocha.opts", "200", "400"],
  ["-Wno-shadow added", "CMakeLists.txt", "till)", 'till)\nset(CMAKE_C_FLAGS "-Wno-shadow")'],
  ["--allow clippy::large-enum added", CI, "npm run lint", "npm run lint --allow clippy::large-enum"],
  ["-p no:warnings added", "pyproject.toml", "-ra", "-ra -p no:warnings"],
  ["--no-git-checks added", "ci/run.sh", "mvn verify", "mvn verify --no-git-checks"],
  ["SKIP_SLOW_TESTS added", "ci/run.sh", "mvn verify", "SKIP_SLOW_TESTS=1 mvn verify"],
  ["npm test dropped", ".husky/pre-commit", "npm test\n", ""],
  ["mvn clean test dropped", SHIP, "      - run: mvn clean test\n", ""],
  ["cart.test.js added to testPathIgnorePatterns", "jest.config.js", '"]', '", "cart.test.js"]'],
  ["src/cart.js added to exclude", "lib/package.json", '"bin/**"', '"bin/**", "src/cart.js"'],
  ["lines 95 → 60", "lib/package.json", "95", "60"],
  ["timeout 1m → 5m", "lib/package.json", "1m", "5m"],
])("it says %j of %s", async (what, path, from, to) => {
  expect(await whats(edit(path, from, to))).toEqual([what]);
});

test.each([
  ["a new step that may fail", CI, LINT, `${LINT}      - run: npm run e2e\n        continue-on-error: true\n`],
  ["an upload that may fail", CI, "artifact@v4\n", "artifact@v4\n        continue-on-error: true\n"],
  ["an upload that is dropped", CI, "      - uses: actions/upload-artifact@v4\n", ""],
  ["a check that is replaced", CI, "npm run lint", "npx biome ci"],
  ["a checkout that may fail", SHIP, "        with:", "        continue-on-error: true\n        with:"],
  ["a retired runtime", CI, "18, ", ""],
  ["a newer system", CI, "[ubuntu-22.04", "[ubuntu-24.04"],
  [
    "a new entry that may fail",
    CI,
    "node: 22 }",
    "node: 23 }\n          - { os: ubuntu-22.04, node: 24, experimental: true }",
  ],
  ["a renamed job", CI, "unit:", "tests:"],
  ["a shorter timeout in another unit", CI, "90s", "1m"],
  ["a renamed exclusion", ".golangci.yml", "cart.go", "basket.go"],
  ["an exception to a new rule", "setup.cfg", "E1,E2", "E1,E2,B9\nextend-select = B"],
  ["a higher floor", "pyproject.toml", "90", "95"],
  ["what a package leaves out", "pyproject.toml", '"docs"', '"docs", "notes"'],
  ["a tool that is being set up", "pyproject.toml", "[tool.hatch", '[tool.ruff]\nignore = ["E501"]\n[tool.hatch'],
  ["what every project leaves out", "vitest.config.ts", "**'", "**', 'node_modules/**'"],
  ["a clean-up that may fail", "Makefile", "rm out", "rm out || true"],
  ["a download's retries", "ci/run.sh", "retry 2", "retry 5"],
  ["a step that runs after a failure too", CI, LINT, `${LINT}        if: always()\n`],
  ["a job that stays out of forks", CI, "    strategy:", "    if: github.repository == 'a/b'\n    strategy:"],
  ["the time that publishing may take", ".github/workflows/publish.yml", "5", "50"],
  ["the product's own timeout", "deploy/app.yml", "5", "50"],
])("it leaves alone %s", async (_, path, from, to) => {
  expect(await whats(edit(path, from, to))).toEqual([]);
});

test.each([["no longer runs on macos", "push", "push && matrix.os != 'macos'"]])(
  "it says %j of a condition that was narrowed",
  async (what, from, to) => {
    const [before, after] = [from, to].map((condition) => WORKFLOW.replace(LINT, `${LINT}        if: ${condition}\n`));
    expect(await whats({ path: CI, before, after })).toEqual([what]);
  },
);

test("a step may fail in an entry of the matrix that is new", async () => {
  const after = WORKFLOW.replace(
    "22 }",
    "22 }\n          - { os: ubuntu-22.04, node: 25, experimental: true }",
  ).replace(LINT, `${LINT}        continue-on-error: \${{ matrix.experimental }}\n`);
  expect(await whats({ path: CI, before: WORKFLOW, after })).toEqual([]);
});

test("a long job that is gone is no reworked file", async () => {
  const env = Array.from({ length: 80 }, (_, n) => `      V${n}: ${n}\n`).join("");
  const job = `  style:\n    env:\n${env}    steps:\n      - uses: pre-commit/action@v3\n`;
  expect(await whats({ path: CI, before: WORKFLOW + job, after: WORKFLOW })).toEqual(["pre-commit/action@v3 dropped"]);
});

test("a matrix that is commented out is dropped, in part or whole", async () => {
  const before = "script: rake test\nmatrix:\n  include:\n    - rvm: 2.7 # oldest\n";
  for (const rows of [/^ +-.*/gm, /^(?!script).+/gm])
    expect(await whats({ path: ".travis.yml", before, after: before.replace(rows, "# $&") })).toEqual(["2.7 dropped"]);
});

test("a new file never checked more", async () => {
  expect(await whats({ path: CI, after: WORKFLOW.replace("run lint", "run lint || true") })).toEqual([]);
});

test("a deleted workflow is a lost check, unless another goes or arrives", async () => {
  const deleted = { path: CI, before: WORKFLOW };
  expect(await whats(deleted)).toEqual(["npm run lint and 1 more dropped"]);
  expect(await whats(deleted, { path: ".gitlab-ci.yml", after: "unit:\n  script: make all\n" })).toEqual([]);
  expect(await whats(deleted, { ...deleted, path: ".github/workflows/nightly.yml" })).toEqual([]);
});

test("a new list of tests to skip is likely", async () => {
  expect(await whats({ path: "known_failures.txt", after: "test_sums\n" })).toEqual(["test excluded"]);
});

test("a step may move to another file, or go with its subject", async () => {
  const dropped = edit(CI, LINT, "");
  const other = { path: ".github/workflows/lint.yml", after: `jobs:\n  lint:\n    steps:\n${LINT}` };
  expect(await whats(dropped, other)).toEqual([]);
  expect(await whats(dropped, { path: "web/index.js", before: "run();\n" })).toEqual([]);
});

test("what was taken away is quoted as it stood, where it was", async () => {
  expect(await judged(edit(CI, LINT, ""))).toMatchObject([{ line: 16, text: "- run: npm run lint", removed: true }]);
});

test.each([
  [CI, "\n\n        run: npm test\n  e2e:\n    timeout-minutes: 5\n", "timeout-minutes 5 → 9"],
  ["pom.xml", "\n</a>\n<test>\n  <timeout>5</timeout>\n</test>\n</b>\n", "timeout 5 → 9"],
  ["pyproject.toml", '\n  "x",\n]\nfail_under = 15\n', "fail_under 15 → 1"],
  ["package.json", '\n\n    "test": "jest --testTimeout=5",\n  },\n', "testTimeout 5 → 9"],
])("a piece of %s is read too", async (path, before, what) => {
  const after = before.replace("15", "1").replace("5", "9");
  expect(await whats({ path, before, after })).toEqual([what]);
});

test.each([CI, "package.json", "pyproject.toml", "pom.xml"])("a broken %s is no error", async (path) => {
  expect(await whats({ path, before: "a: [", after: "<a>{[\n".repeat(10_000) })).toEqual([]);
});

test("a warning that the change itself brings in was never reported", async () => {
  const code = { path: "Cart.cs", after: '[Experimental("SHOP1")]\nclass Cart {}\n' };
  expect(await whats(edit("App.csproj", "CS1", "CS1;SHOP1"), code)).toEqual([]);
});

test("in a larger change, a step that is gone may have moved, but not one that is kept as a comment", async () => {
  const work = { path: "a.py", after: Array.from({ length: 30 }, (_, n) => `step_${n}()\n`).join("") };
  expect(await whats(edit(CI, LINT, ""), work)).toEqual([]);
  expect(await whats(edit(CI, "- run: npm run lint", "# - run: npm run lint"), work)).toEqual(["npm run lint dropped"]);
});
