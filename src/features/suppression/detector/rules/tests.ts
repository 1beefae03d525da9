import { COMMANDS, IN_COMMENTS, IN_STRINGS, IN_TESTS, pattern, type Rule, rules } from "./rule.ts";

const JS_TEST =
  /(?<![\w.$])(?:it|test|describe|suite|context|specify|Scenario|Deno\.test|QUnit)(?:\.(?:describe|concurrent|serial|parallel|sequential|test|module))*/;
const CALLED = /(?=[(.`<]| : (?:it|test|describe)\b|;?$)/;
const RSPEC = /^[ \t]*(?:RSpec\.)?(?:it|specify|describe|context|scenario|feature|example)\b[^\n]*, ?/;

/** Leaving slow tests out of `go test -short` is what the flag is for. */
const SHORT_MODE = /testing\.Short\(\)/;

export const TEST_RULES: Rule[] = [
  ...rules("test-skipped", [
    [
      "js",
      pattern`${JS_TEST}\.(?:skip|skipIf|fixme|ignore)${CALLED}|${JS_TEST}\.runIf\(false|${JS_TEST}\.todo\([^\n]*(?:=>|function)`,
    ],
    ["js", /(?<![\w.$])(?<!function )x(?:it|test|describe|context|specify|Scenario)(?:\.each)?\s?[(`]/, IN_TESTS],
    [
      "js",
      /^[ \t]*(?:if \([^\n]*\) )?(?:return )?(?:(?:this|t|ctx|context|testInfo)\.(?:skip|todo|fixme)|pending|skip)\((?=["'`)])/,
      IN_TESTS,
    ],
    ["js", pattern`${JS_TEST}\([^{};]{0,200}\{[^{};()]{0,100}\b(?:skip|ignore|todo): ?(?:true|["'\x60])`],
    [
      "python",
      /\bmark\.skip(?:if)?\b|\bpytest\.skip\(|@(?:unittest\.)?skip(?:If|Unless)?\b|\.skipTest\(|\braise (?:unittest\.)?SkipTest|__test__ = False/,
    ],
    [
      "go",
      /\b(?:t|b|f|T\(\))\.Skip\(|\.Skip(?:f\(|Now\(|\("|\(\))|^[ \t]*Skip\("|(?<![\w.])[XP](?:It|Describe|Context|When|Entry|Specify|DescribeTable)\(/,
      { ...IN_TESTS, unless: SHORT_MODE },
    ],
    ["rust", /#\[ignore\b|#\[cfg_attr\([^\n]*, ?ignore\b/],
    [
      "jvm",
      /@(?:[\w.]+\.)?(?:Disabled\w*|Ignore)\b|@Test ?\([^)]{0,200}enabled ?= ?false|\bassume(?:True\(false|False\(true)|\bAssumptions\.abort\(|throw (?:new )?SkipException/,
      IN_TESTS,
    ],
    [
      "jvm",
      /(?<![\w.])x(?:it|test|describe|context|should|given|then)\("|\.config\([^)\n]*enabled(?:If)? ?= ?(?:\{ )?false/,
      IN_TESTS,
    ],
    [
      "csharp",
      /\[\w*(?:Fact|Theory|Test|InlineData)\w*\([^\]]{0,300}\b(?:Skip|Ignore) ?=|[[,] ?(?:Ignore|Explicit)[\](]|\bAssert\.(?:Ignore|Inconclusive|Skip\w*)\(|\bSkip\.If\w*\(/,
      IN_TESTS,
    ],
    [
      "ruby",
      pattern`^[ \t]*(?:x(?:it|specify|describe|context|scenario|feature|example)\b|(?:skip|omit)(?:[ (]["']|[ \t]*$| (?:if|unless) ))|${RSPEC}(?::skip\b|skip:)|\{ skip\b`,
      IN_TESTS,
    ],
    ["php", /(?:->|::)(?:markTest(?:Skipped|Incomplete))\(|\)\s{0,40}->(?:skip|todo)\((?![\d$])/, IN_TESTS],
    ["js", pattern`(?<=${JS_TEST}\([^\n]{0,200}\{\s{1,200})return;?[ \t]*$(?!\s{0,80}\})`, IN_TESTS],
    [
      ["python", "go", "jvm", "rust", "php"],
      /(?<=\b(?:def test|func Test|void test|fn test|function test)[^\n]{0,200}[{:]\s{1,200})return;?[ \t]*$(?!\s{0,80}(?:\}|def |$(?![\s\S])))/,
      IN_TESTS,
    ],
    ["shell", /^[ \t]*skip(?: ["']|[ \t]*$)/, IN_TESTS],
  ]),
  ...rules("test-focused", [
    ["js", pattern`${JS_TEST}\.only${CALLED}|${JS_TEST}\([^{};]{0,200}\{[^{};()]{0,100}\bonly: ?true`],
    ["js", /(?<![\w.$])(?<!function )f(?:it|describe|context)\(\s{0,40}["'`]/, IN_TESTS],
    ["python", /\bmark\.(?:only|focus)\b/],
    ["go", /(?<![\w.])F(?:It|Describe|Context|When|Entry|Specify|DescribeTable)\(|", Focus,|\bFocusConvey\(/, IN_TESTS],
    ["jvm", /(?<=^[ \t]{0,40}(?:\w{1,12}\()?")f:|@IgnoreRest\b/, { ...IN_TESTS, ...IN_STRINGS }],
    [
      "ruby",
      pattern`^[ \t]*(?:f(?:it|specify|describe|context|scenario|feature) |focus(?:[ \t]*$| ["']))|${RSPEC}(?::focus\b|focus: true)`,
      IN_TESTS,
    ],
    ["php", /\)\s{0,40}->only\(\)/, IN_TESTS],
    ["shell", /bats:focus/, IN_COMMENTS],
  ]),
  ...rules("test-expected-to-fail", [
    ["js", pattern`${JS_TEST}\.fail(?:s|ing)?${CALLED}`],
    ["python", /\bmark\.xfail\b|\bpytest\.xfail\(|@(?:unittest\.)?expectedFailure/],
    ["ruby", pattern`^[ \t]*pend(?:ing)?(?:[ (]["']|[ \t]*$)|${RSPEC}(?::pending\b|pending: (?:true|["']))`, IN_TESTS],
    ["jvm", /@(?:ExpectedToFail|PendingFeature|NotYetImplemented)\b/],
  ]),
  ...rules("test-excluded", [
    [
      COMMANDS,
      /\b(?:pytest|addopts)\b[^\n]*?(?:--ignore(?:-glob)?[ =]\S+|-m[ =]?\\?["'][^\n]*not (?:flaky|broken|quarantine)[^\n]*)|(?<![\w-])-k(?:[ =]?|", ?)\\?["'][^\n"']*\bnot [^\n"']+|--deselect(?:[ =]|", ?)\S+|(?<=^[ \t]{0,40}|["'])--ignore(?:-glob)?(?:[ =]|", ?)\S*test\S*/,
      IN_STRINGS,
    ],
    [
      COMMANDS,
      /(?<=\b(?:test|nextest)\b[^\n]{0,300} |^[ \t]{1,40})--?skip[ =]\S+|--(?:testPathIgnorePatterns|grep-invert|exclude-group|exclude-pattern|exclude-filter)[ =]\S+|--filter\b[^\n]*!(?:~|=)\S+|-Dtest=["']?!\S+/,
      IN_STRINGS,
    ],
    [
      COMMANDS,
      /\b(?:vitest|mocha|jest)\b[^\n]*? --(?:exclude|ignore|invert)\b\S* ?\S*|--tag[ =]["']?~\S+|\bgo list\b[^\n]*grep -v \S+/,
      IN_STRINGS,
    ],
    [
      COMMANDS,
      /\b(?:gradlew?|mvnw?)\b[^\n]*?(?:\b(?:verify|test|check)\b[^\n]*?-D(?:skipTests|maven\.test\.skip)|-x test\b)/,
      IN_STRINGS,
    ],
    [
      "jvm",
      /\bexcludeTestsMatching\b[^\n]*|\bexclude(?:Tags|Groups|Categories)\b[^\n]*|\bexclude[ (]+["'][^\n]*(?:Test|Spec|IT)[^\n]*/,
      { ...IN_STRINGS, path: /gradle/ },
    ],
    ["jvm", /\btest\b[^\n]{0,40}(?:\{\s{0,200}|\.)(?:(?:isE|e)nabled ?= ?false|onlyIf \{ false)/, { path: /gradle/ }],
    [
      "xml",
      /<exclude>[^<\n]*(?:Test|IT|[tT]ests?\/)[^<\n]*|<exclude name="[^\n]*|<(?:skipTests|maven\.test\.skip|skipITs)>true|<Compile Remove="[^\n]*Test[^\n]*|<(?:excludedGroups|TestCaseFilter)>[^\n]*/,
    ],
    [
      "go",
      /^\/\/(?:go:build| \+build) (?:ignore|never|disabled|skip|broken)\b/,
      { ...IN_COMMENTS, path: /_test\.go$/ },
    ],
    ["rust", /#\[cfg\((?:any\(\)|FALSE|false|never)\)\]/, IN_TESTS],
    [
      "ruby",
      /\.filter_run_excluding\b[^\n]*|\.exclude_pattern ?=[^\n]*|\.exclude\([^\n]*_(?:test|spec)\.rb[^\n]*/,
      IN_STRINGS,
    ],
    ["python", /\bcollect_ignore(?:_glob)?(?:\.(?:append|extend)\(| \+?= )[^\n]*/, IN_STRINGS],
    ["ini", /^default-filter ?=[^\n]*\bnot\b[^\n]*/, IN_STRINGS],
    ["list", /^[ \t]*[^\s][^\n]*/, { path: /(?<!ignore)$/ }],
  ]),
  ...rules("code-commented-out", [
    ["csharp", /^[ \t]*#if false\b/],
    [["js", "jvm", "csharp", "php", "go", "rust", "python", "ruby"], /^[ \t]*if \(?[fF]alse(?:\)| &&| and |:| \{|$)/],
  ]),
  ...rules("assertion-removed", [
    [
      ["js", "python", "jvm", "csharp", "php", "ruby", "rust"],
      /\bexpect\(true\)\.(?:toBe\(true\)|toBeTruthy|to be)|^[ \t]*assert (?:True|true)[ \t]*$|\b(?:assertTrue|Assert\.(?:Is)?True|assert!)\([tT]rue\)|^[ \t]*assert [^\n]* or True[ \t]*$/,
      IN_TESTS,
    ],
  ]),
];
