import { anyOf } from "#core/text/patterns.ts";
import { COMMANDS, EVERYWHERE, IN_COMMENTS, IN_STRINGS, pattern, type Rule, rules, SCRIPTS } from "./rule.ts";

/** A directive counts only at the start of its comment. Anywhere else it is prose. */
const OPENS = /(?:\/[/*]|#|<!--)[/*]?[ \t]{0,4}|^[ \t]{0,40}\*[ \t]/;
const DIRECTIVES = [
  /eslint-disable(?:-next-line|-line)?|eslint [\w@/-]+: ?["']?(?:off|0)|@ts-(?:ignore|nocheck|expect-error)|(?:oxlint|stylelint)-disable|tslint:disable/,
  /biome-ignore|deno-lint-ignore|\$Flow(?:FixMe|Ignore)|jshint ignore|svelte-ignore/,
  /type: ?ignore|noqa|NOQA|nosec|pylint: ?(?:disable|skip-file)|(?:pyright|ty|pyrefly): ?ignore|pyright: ?report\w+=false|mypy: ?(?:ignore-errors|disable-error-code)|(?:ruff|flake8): ?noqa|pyre-(?:ignore|fixme)|pytype: ?disable/,
  /nolint|lint:(?:file-)?ignore|revive:disable|NOSONAR|NOPMD|CHECKSTYLE[:.]O[Ff]{2}|noinspection|ktlint-disable|swiftlint:disable|credo:disable[\w-]*|ReSharper disable|nosemgrep/,
  /(?:rubocop|standard): ?(?:disable|todo)|typed: ignore|steep:ignore|@phpstan-ignore|@psalm-suppress|@phan-suppress|phpcs:(?:ignore|disable)|@codingStandardsIgnore(?:Line|Start|File)|@SuppressWarnings/,
  /shellcheck disable|hadolint ignore|yamllint disable|(?:tfsec|trivy):ignore|checkov:skip/,
];
const DIRECTIVE = anyOf(DIRECTIVES);
const LINT_CONFIG = /eslint|biome|oxlint|stylelint|xo[.-]config/;

/** Commands whose failure matters. `rm x || true` is housekeeping. */
const CHECK =
  /(?:test|lint|check|spec|verify|validate|audit|build|compile|migrate|deploy|coverage|smoke|e2e)|\b(?:tsc|mypy|pyright|ruff|flake8|jest|mocha|tox|nox|rubocop|phpunit|phpstan|psalm|clippy|vet|mvnw?|gradlew?|make|bats|cypress|playwright|black|prettier|bandit|trivy|brakeman)\b/;
const HOUSEKEEPING =
  /(?:rm|rmdir|mkdir|cp|mv|ln|cat|ls|grep|find|kill|pkill|killall|echo|printf|git|diff|which|command|unset|chmod|chown|tail|head|dropdb|test|name:|description:|docker(?:[ -]compose)?(?: -f \S+)? (?:rm|rmi|stop|kill|down|logs|pull|network|volume)|kubectl (?:delete|logs)) /;
const A_CHECK = pattern`^(?![^\n|]{0,60}?(?<![\w./-]|(?:npm|pnpm|yarn|bun|go|cargo|dotnet|make|run|mvnw?|gradlew?|rake|rails|composer|deno|artisan|playwright|\.py|-[\w-]{1,20}) )${HOUSEKEEPING})(?=[^\n|]*${CHECK})[^\n]*?`;
const ALWAYS_SUCCEEDS =
  /\|\| ?(?:true\b|:(?![\w:])|(?:exit|return) 0\b|(?:echo|printf)\b(?![^\n]*(?:exit [^0]|GITHUB_))|[{(]\s{0,80}(?:echo|true)(?![^})]{0,400}(?:exit|return|false|=))|\/bin\/true)|; ?(?:true|exit 0)["']?,?[ \t]*$/;

export const CHECK_RULES: Rule[] = [
  ...rules("check-silenced", [
    [
      EVERYWHERE,
      pattern`(?<=${OPENS})${DIRECTIVE}(?![a-z])(?! (?:is|was|are|comments?|directives?)\b)(?:[-:=[ ] ?[\w@/.:-]+(?:, ?[\w@/.:-]+){0,20})?`,
      IN_COMMENTS,
    ],
    ["js", /\bas any\b(?!\[)/, { path: /(?<!\.(?:test|spec|d))\.[cm]?tsx?$/ }],
    ["js", /\b(?:ignoreBuildErrors|ignoreDuringBuilds): ?true|\bdiagnostics: ?false/],
    [
      ["js", "json", "yaml"],
      /[\w@/-]{1,80}["']?: ?\[?(?:["']off["']|off\b|0(?=[,\]\s]))/,
      { ...IN_STRINGS, path: LINT_CONFIG },
    ],
    [
      "json",
      /"(?:strict\w*|noImplicit\w+|noUnused\w+|noUnchecked\w+|checkJs|noEmitOnError)": ?false|"report\w+": ?(?:false|"none")|"typeCheckingMode": ?"off"/,
      { ...IN_STRINGS, path: /[jt]sconfig|pyright/ },
    ],
    ["rust", /#!?\[(?:cfg_attr\([^\n]*, ?)?(?:allow|expect)\([^)]{0,200}\)/],
    ["jvm", /@(?:file:)?Suppress(?:Warnings|Lint|FBWarnings)?\([^)]{0,300}/, IN_STRINGS],
    ["csharp", /#pragma warning disable[^\n]*|#nullable disable|\b(?:Unconditional)?SuppressMessage\(/],
    ["python", /@(?:typing\.)?no_type_check\b/],
    ["ruby", /\bT\.unsafe\(/],
    [
      "ini",
      /^(?:ignore_errors ?= ?[tT]rue|(?:strict|disallow_\w+|check_untyped_defs) ?= ?[fF]alse|disable_error_code\b[^\n]*|dotnet_diagnostic\.\w+\.severity ?= ?(?:none|silent)|[\w-]+ ?= ?"allow")/,
      IN_STRINGS,
    ],
    ["xml", /<NoWarn>[^\n]*|<TreatWarningsAsErrors>false|<(?:checkstyle|spotbugs|pmd)\.skip>true|<suppress [^\n]*/],
    ["yaml", /^[ \t]+(?:Enabled|active): false/, { path: /rubocop|detekt/ }],
    ["list", /^[^\n]*\.[cm]?[jt]sx?$/, { path: /ignore$/, unless: /(?:\.min|\.config|\.d)\.[cm]?[jt]s$/ }],
  ]),
  ...rules("cannot-fail", [
    [SCRIPTS, pattern`${A_CHECK}(?=${ALWAYS_SUCCEEDS})[|;]`],
    [
      "yaml",
      pattern`(?<=(?:run|script|command): |- )["'](?!echo)(?=[^\n]*${CHECK})[^\n]*?${ALWAYS_SUCCEEDS}`,
      IN_STRINGS,
    ],
    [
      ["json", "jvm"],
      pattern`(?<=": |\b(?:sh|bat) )["'](?!rm |rimraf|husky)(?=[^\n]*${CHECK})[^\n]*?${ALWAYS_SUCCEEDS}`,
      { ...IN_STRINGS, path: /(?:package|composer|deno)\.json$|Jenkinsfile/ },
    ],
    [
      "yaml",
      /\b(?:continue-on-error|allow_failure|continueOnError|soft_fail|ignore_errors?|allowFailure): ?(?:\$\{\{ ?)?(?:true|yes)\b|\bfailure: ignore\b|^[ \t-]*(?:allow_failures|allow_failure|soft_fail):[ \t]*$|^[ \t-]*(?:if|condition): (?:\$\{\{ ?)?false\b|\bfailTaskOnFailedTests: false/,
    ],
    [
      ["shell", "yaml"],
      pattern`^[ \t-]*if ! (?!${HOUSEKEEPING}|\[)(?=[^\n]*${CHECK})[^\n]*then(?:\s{1,80}echo [^\n;]*;?){1,3}\s{1,80}fi\b`,
    ],
    ["yaml", /\bexit-code: ["']?0\b/, IN_STRINGS],
    [
      COMMANDS,
      /--exit-zero\b|--issues-exit-code[ =]0|--exit-code[ =]0|-D(?:maven\.test\.failure\.ignore|testFailureIgnore)(?!=false)|--passWithNoTests\b/,
      IN_STRINGS,
    ],
    [["shell", "yaml"], /^[ \t-]*set \+e\b(?![\s\S]{0,400}(?:\$\?|PIPESTATUS))/, IN_STRINGS],
    ["make", pattern`^\t@?-@?(?!${HOUSEKEEPING}|\$\(RM\))(?=[^\n]*${CHECK})|^\.IGNORE:`],
    [
      "jvm",
      /\b(?:is)?[iI]gnoreFailures(?: ?=|\.set\()? ?true|\b(?:is)?[aA]bortOnError ?=? ?false|\bcatchError\([^)]{0,200}SUCCESS|(?<![=(]\s{0,40}|\breturn )\b(?:sh|bat)[ (][^{}=]{0,300}?returnStatus: ?true/,
      { ...IN_STRINGS, path: /gradle|Jenkinsfile/ },
    ],
    [
      "xml",
      /<(?:testFailureIgnore|maven\.test\.failure\.ignore)>true|<failOn(?:Error|Violation)>false|ContinueOnError="true"/,
    ],
    ["ini", /^ignore_outcome ?= ?[tT]rue|^(?:commands ?= ?|[ \t]+)- ?(?:pytest|mypy|flake8|ruff|pylint)\b/],
    ["ruby", /\.fail_on_error ?= ?false/],
  ]),
];
