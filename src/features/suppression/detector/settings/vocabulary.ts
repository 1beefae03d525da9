import type { Kind } from "../kinds.ts";
import { pattern } from "../rules/rule.ts";

const RUNNERS =
  /pytest|jest|vitest|mocha|karma|playwright|cypress|wdio|phpunit|rspec|nextest|ctest|surefire|failsafe|bats|tox|nox|gotestsum/;
const LINTERS =
  /(?:es|ox|style|py|kt|swift|markdown|yaml|action|hado)lint|biome|golangci|staticcheck|govulncheck|gosec|clippy|miri|mypy|pyright|ruff|flake8|xo-config|bandit|rubocop|brakeman|phpstan|psalm|phpcs|checkstyle|spotbugs|detekt|japicmp|revapi|shellcheck|semgrep|trivy|clang-tidy|tsc|lychee|codespell|cspell|typos|credo|dialyzer|knip|zizmor|gitleaks|semver-checks|pycodestyle|pep8/;
const COVERAGE = /coverage|codecov|jacoco|nyc/;

/** `ci` and `script` files run checks, a `tool` file is all about one, and a `build` file has a part for each. */
export type Role = "ci" | "script" | "tool" | "build";

/** The first row that matches a path decides. */
export const ROLES: readonly [RegExp, Role | undefined][] = [
  [/(?:^|\/)(?:fixtures?|__fixtures__|examples?|templates?|samples?)\//, undefined],
  [
    /(?:\.github\/(?:workflows|actions)|\.circleci|\.buildkite|\.woodpecker|\.gitlab|\.?azure-pipelines|\bci)\/.*\.ya?ml$|(?:travis|gitlab-ci|pipelines?|appveyor|cirrus|drone|woodpecker|pre-commit-config|lefthook)[^/]*\.ya?ml$|Jenkinsfile/,
    "ci",
  ],
  [
    /(?:^|\/)(?:(?:package|composer|deno)\.json|(?:GNU)?makefile(?:\.am)?|justfile|Rakefile|noxfile\.py|Taskfile\.ya?ml|CMakeLists\.txt|configure\.ac|meson\.build)$/i,
    "script",
  ],
  [/\.editorconfig$|(?:lint|check|scan)\w*(?:[-.]config)?\.(?:toml|jsonc?|ya?ml)$/, "tool"],
  [/\.(?:sh|bash|ps1|mk|cmake)$|(?:\.husky|\.githooks|\bci|scripts?)\/[^/.]+$/, "script"],
  [
    /(?:^|\/)(?:pyproject\.toml|setup\.cfg|tox\.ini|Cargo\.toml|pom\.xml|vite\.config\.\w+)$|\.(?:gradle(?:\.kts)?|\w+proj|props|targets)$/,
    "build",
  ],
  [
    pattern`(?:^|/)\.?(?:${RUNNERS}|${LINTERS}|${COVERAGE}|[jt]sconfig|deny|audit)(?:[^/]*(?:rc|\.(?:ya?ml|jsonc?|toml|ini|xml|neon|dist|opts))|[^/]*(?:\.conf|rc\.)[^/]*)?$`,
    "tool",
  ],
];

export const ABOUT_A_CHECK = new RegExp(
  pattern`${RUNNERS}|${LINTERS}|${COVERAGE}|test|lint|check|e2e|bench|^(?:ava|xo|c8|tap|standard)\.|isort|vulture`,
  "i",
);

const CHECK = pattern`(?<![a-z$])(?:${RUNNERS}|${LINTERS}|tests?|unittest|lint|pre-commit(?: run|/action)|(?:type)?check|verify|validate|audit|vet|smoke|e2e|spec|tarpaulin|llvm-cov|coverage)(?![a-z/])`;
/** It prepares for a check, reports on one, or is the shell's own `test`. */
const NO_CHECK =
  /^[@&( -]*(?:sudo )?(?:echo|printf|rm|mkdir|cp|mv|ln|cd|cat|ls|grep|sed|find|git|curl|wget|chmod|export|local|if|elif|for|test|source|trap|kill|Write-\w+)\b|^["'-]|^\$\S*(?:$| =)|^[\w-]+ ?=(?:\S*$|["$(])|(?<! -[\w=:-]*)\b(?:install|add|pull|sync|upload|download|pip-compile|setup(?!\.py)|(?<!test .*)report|publish|cache|clean(?! (?:test|check|verify))|down|logs)\b|--version|[{)]$/;

export function isCheck(command: string): boolean {
  return CHECK.test(command) && !NO_CHECK.test(command);
}

const SERVES_CHECK =
  /check(?: ?out| if| whether| for changes)|^(?:skip|get|print|generate|create|start|stop|prepare)\b|\b(?:install|set ?up|(?:up|down)load|publish|cache|clean|report|summary|result|version|log)/;

/** A step's name says what it is for, where its command is the project's own. */
export function namesCheck(name: string): boolean {
  return CHECK.test(name.toLowerCase()) && !SERVES_CHECK.test(name.toLowerCase());
}

/** Keys whose value is run. */
export const RUNS =
  /(?:^|\.)(?:run|script|commands?|cmds?|uses|entry|bash|pwsh|powershell|test_script|hooks\.id)$|^scripts\./;
/** A list of what is checked, or checked for. */
export const SELECTS = /(?:^|[.-])(?:enable|select|testpaths|testMatch)$/;
export const ENABLES = /(?:^|[.-])(?:enable(?:-all)?|select|hooks\.id)$/;
export const MATRIX =
  /(?:^|\.)(?:matrix|jobs\.include)(?:\.|$)|^workflows\..*\.jobs$|^(?:os|rvm|php|python|node_js|jdk|go|rust|arch)$/;
export const PLATFORM =
  /windows|macos|osx|ubuntu|linux|alpine|musl|\w+bsd|android|wasm|wasi|arm|aarch|i686|s390|ppc|riscv|mingw|msvc|pypy|graal|jruby|truffleruby|hhvm|firefox|webkit|safari|chrom|postgres|mysql|mariadb|sqlite|nightly|beta|head\b/gi;

export const ALLOWS_FAILURE =
  /^(?:continue[-_]?on[-_]?error|(?:allow(?:ed)?|may|can|soft)[-_]?(?:to[-_])?fail(?:ures?)?|experimental|ignore[-_]?(?:failures?|outcome)|informational)$/i;
export const STRICT_SWITCH =
  /^(?:strict\w*|no(?:Implicit|Unused|Unchecked|Fallthrough)\w+|disallow_\w+|warn_\w+|xfail_strict|\w*warnings?[-_]?As[-_]?Errors?|fail[-_]?(?:on|ci[-_]if)[-_]?\w+|abortOnError|convert\w+ToExceptions|forbidOnly)$/i;
export const LENIENT_SWITCH =
  /^(?:disabled?|skip(?:Tests|ITs|LibCheck)|ignore_(?:errors|missing_imports)|dangerouslyIgnore\w+|passWithNoTests|testFailureIgnore|(?:Suppress|Disable)\w*(?:Warning|Check)s?)$/;
/** Set to false, whether or not it was stated before. */
export const CHECKING_SWITCH =
  /^(?:check|verif|validat|enforce)\w*$|Analyzer|^(?:project|patch)$|(?:check|verify|validation|audit)$/i;
export const SEVERITIES: readonly RegExp[] = [
  /^\[?["']?(?:off|none|allow|ignore|silent)\b/,
  /^\[?["']?(?:warn|warning|info|suggestion)\b/,
  /^\[?["']?(?:error|deny|forbid)\b/,
];

/** A number whose name matches checks less when it moves this way. */
export const LIMITS: readonly { name: RegExp; way: 1 | -1; kind: Kind; fromZero?: boolean }[] = [
  { name: /timeout/i, way: 1, kind: "wait-raised" },
  { name: /retr(?:y|ies)|rerun|attempts/i, way: 1, kind: "wait-raised", fromZero: true },
  {
    name: /max[-_]?(?:warnings|violations|errors|failures)|allowed[-_]?violations|max\w*allowed|max[-_]?(?:complexity|line[-_]length)/i,
    way: 1,
    kind: "check-dropped",
  },
  {
    name: /fail[-_]?under|(?:min|floor|threshold)\w{0,8}[-_.]?cov|cov.*(?:min|floor|threshold|target)|(?:(?:nyc|c8|thresholds)\.|^-*)(?:lines|branches|functions|statements)$|limit\.minimum|(?:parameters\.|-)level$/i,
    way: -1,
    kind: "check-dropped",
  },
];

/** What every project leaves out. */
export const ROUTINE =
  /node_modules|(?:^|\W)(?:dist|build|out|coverage|vendor|generated|fixtures?|tmp|\.git|\.next|\.?venv|__mocks__|helpers?|db\/schema)(?:\W|$)|\.(?:config|d)\.[jt]s|^(?:\w+\/)?\*\*\/\*[^/]*$|[dD]efault/;

/** A list whose items are each left out of a check. */
interface Exclusion {
  path: RegExp;
  roles: readonly Role[];
  kind: Kind;
  item?: RegExp;
  /** Packaging and bundling have lists of this name too. */
  ofCheck?: boolean;
}

export const EXCLUSIONS: readonly Exclusion[] = [
  { path: /allow_failures/, roles: ["ci"], kind: "cannot-fail" },
  { path: /^(?:repos\.hooks\.exclude|exclude|ci\.skip)$/, roles: ["ci"], kind: "check-silenced" },
  { path: /filterwarnings$/, roles: ["tool", "build"], kind: "check-silenced", item: /^(?:ignore|default|once)/ },
  { path: /NoWarn|Suppress\w*$|Warnings(?:AsMessages|NotAsErrors)/, roles: ["build"], kind: "check-silenced" },
  {
    path: /exclu(?:de|sion)|(?<!unused_)ignore(?!_(?:errors|missing))|disable|suppress|\bomit\b|\bskips?\b/i,
    roles: ["tool", "build"],
    kind: "check-silenced",
    ofCheck: true,
  },
  // A tool's part of package.json.
  {
    path: /^(?!scripts|\w*ependencies).*\.(?:exclude|ignore)|IgnorePatterns$/i,
    roles: ["script"],
    kind: "check-silenced",
    ofCheck: true,
  },
];

/** Added to a command, these make it check less. */
export const LENIENT_FLAGS: readonly [RegExp, Kind][] = [
  [
    /-[DP][\w.]*(?:fail(?:On|sOn)\w+=false|ignoreFailures?(?:=true)?|(?<!javadoc|source|gpg|deploy)\.skip(?:=true)?(?!\S))|--(?:no-fail(?!-fast)|no-(?:\w+-)?(?:verify|checks?)|warn-only|ignore-(?:errors|platform)|no-strict)[\w-]*|-Z\w+-(?:ignore|disable)-[\w-]+|\bALLOW_FAILURES?=(?:true|1)/gi,
    "cannot-fail",
  ],
  [
    /(?<![^\s"'=])(?:-Wno-[\w=-]+|-X(?:doc)?lint:none|-W ?ignore\S*|-p no:\w*(?:warning|exception)\w*|(?:-A ?|--allow[ =])(?:clippy::[\w-]+|warnings|dead_code|unused\w*|deprecated)|--disable-warnings|--cap-lints|[-/]nowarn\S*|--skipLibCheck|--ignore-vuln[ =]\S+)/g,
    "check-silenced",
  ],
  [/-DskipTests\b(?!=false)|(?<![\w$])\w*(?:skip|no|disable)_(?:\w+_)?tests?\b(?!=(?:0|false))/gi, "test-excluded"],
];
/** The same, but only where the command is a check. */
export const EXCLUDING_FLAGS =
  /(?<!\S)(?:--filter[ =]["'\\]*!\S+|-Dtest=\S*!\S+|--?(?:exclude(?!-features)|ignore(?!-scripts|-engines|-platform)|deselect|disable|skip(?= ))[\w-]*[ =](?!-)\S+|-x :?\w\S*(?:[tT]est|[cC]heck)\w*|--ignore-?(?:external|private|missing)\S*|-m ["']not [\w ]+["']|-pl ["']?!\S+|-short\b|--rerun-fail\S*)/g;
/** Taken from a command, these make it check less. */
export const STRICT_FLAGS =
  /(?<![\w-])(?:-Werror|-W ?error|-D ?warnings|--deny[ =]warnings|-race|--strict[\w-]*|--max-warnings|--(?:cov-)?fail-(?:under|on)[\w-]*|--error-on-warnings|--(?:check-)?cov(?:erage)?(?!-)|--locked|-warnaserror|-fsanitize)\b/g;
