import { memoized } from "#core/platform/memo.ts";
import type { Sides } from "#core/source/hunks.ts";
import type { Language } from "#core/source/languages.ts";
import type { Source } from "#core/source/source.ts";

export interface TestCase {
  name: string;
  /** The row of its name, and the row after its last. */
  row: number;
  end: number;
}

/** The last group that matches is the name. */
const DECLARATIONS: Partial<Record<Language, RegExp>> = {
  js: /(?:(?<![\w.$])(?:[xf]?(?:it|test|specify)|Deno\.test)(?:\.(?!describe|step)\w+(?:\([^()\n]{0,200}\))?){0,3}|^[ \t]*\](?: as const)?\))\(\s{0,40}(?:"([^"\n]+)"|'([^'\n]+)'|`([^`\n]+)`|([\w.]+)(?=, (?:async |function|\())),/gm,
  python: /\bdef (test\w*)\(/g,
  go: /^func (?:\([^)\n]*\) )?((?:Test|Fuzz)\w+)\(|\b(?:t\.Run|[FXP]?It)\("([^"\n]+)"/gm,
  rust: /#\[(?:\w+::)?(?:rs)?test\b[^{};]{0,400}?\bfn (\w+)/g,
  jvm: /@(?:Parameterized|Repeated)?Test\b[^;]{0,400}?\b(?:void|fun) (?:`([^`\n]+)`|(\w+))|(?<![\w.])x?(?:test|it|should)\("([^"\n]+)"\)/g,
  csharp: /\[(?:\w*(?:Fact|Theory)\w*|Test|TestMethod|DataTestMethod|TestCase)\b[^{};]{0,600}?\b(?:void|Task) (\w+)/g,
  ruby: /\bdef (test_\w+)|^[ \t]*[xf]?(?:it|specify|scenario|test)[ (](?:"([^"\n]+)"|'([^'\n]+)')/gm,
  php: /\bfunction (test\w+)|#\[Test\][^{};]{0,300}?\bfunction (\w+)|^[ \t]*(?:it|test)\((?:"([^"\n]+)"|'([^'\n]+)')/gm,
  c: /^[ \t]*(?:TEST(?:_[FP]|_IMPL)?|TYPED_TEST|(?:BOOST_AUTO_)?TEST_CASE|START_TEST) ?\((?:"([^"\n]+)"|(\w+(?:, ?(?!DISABLED_)\w+)?)\))/gm,
  swift: /\bfunc (test\w+)\(|@Test\b[^{}]{0,300}?\bfunc (\w+)/g,
  elixir: /^[ \t]*test "([^"\n]+)"/gm,
  shell: /^@test (?:"([^"\n]+)"|'([^'\n]+)')|^(test_?\w+) ?\(\)/gm,
};

const ASSERTION =
  /^(?:await |return )?(?:(?:self\.|\$this->|self::|static::|\$?\w+(?:\.|->|::))?(?:debug_)?assert\w*(?:[!.(]| (?!=))|(?:expect|Expect|Ω)(?:\.\w+)?(?:\(| \{)|(?:Mockito\.)?(?:verify|then)\(.*\)(?:\.|$)|(?:coV|v)erify\w*(?:\(exactly.*| )\{|verifyNo\w+\(|(?:\w*Assert(?:ions)?|require|is_expected)\.\w|refute\w*[ (]|t\.(?:Error|Fatal)f?\(|t\.(?:is|not|true|false|deepEqual|equal|ok|throws\w*)\(|with (?:pytest\.raises|self\.assert)|\[\[? ["$!-].*\]$)|\.[sS]hould(?:\(|\.|Be|_)| should(?:Be|Not|Contain|Have)\w* |\.must_\w|\.(?:andExpect|assert_\w+|Verify\w*|(?:DidNot)?Received?|Assert\w+)\(|^\.expect\(|->assert\w+\(/;

const MACRO = /^(?:(?:\w*(?:ASSERT|EXPECT)|REQUIRE|CHECK|BOOST_(?:CHECK|REQUIRE|TEST))[A-Z_0-9]* ?|XCTFail|#expect)\(/;
/** A library's or the project's own, known by its name. */
const HELPER =
  /^(?:await )?(?:[\w$]+(?:\.|->|::))*\w*?(?:(?<![a-z])(?:assert|expect(?!\(|_err))|Assert|Expect)(?!ed|ation)\w*(?:(?:::)?<.*>)?!?\(/;

export function isAssertion(statement: string): boolean {
  return ASSERTION.test(statement) || MACRO.test(statement) || HELPER.test(statement);
}

export const testCases = memoized((source: Source): readonly TestCase[] => {
  const declaration = DECLARATIONS[source.language];
  if (!declaration || !source.isTest) return [];
  return [...source.masks.strings.matchAll(declaration)]
    .filter(({ index }) => source.masks.code[index] !== "_")
    .map((match) => {
      const row = source.rowAt(source.language === "js" ? match.index : match.index + match[0].length - 1);
      return { name: match.slice(1).findLast(Boolean) ?? "", row, end: endOfBlock(source, row) };
    });
});

const DISCOVERED = /(?:^|\/)test[^/]*$|(?:[._-](?:test|spec)s?|Tests?|Spec|IT)\.\w+$/;
const PUT_ASIDE = /(?:disable|skip|broken|ignore|manual|(?:^|\/)_)[^/]*$/i;

/** A name that hides a file's tests from their runner, and says so. */
export const isPutAside = (path: string): boolean => PUT_ASIDE.test(path) && !DISCOVERED.test(path);

/** A change that brings tests of its own builds or mends something. */
export function addsTests(files: readonly Sides[]): boolean {
  const tally = (source?: Source) => (source ? testCases(source).length : 0);
  return files.reduce((sum, { before, after }) => sum + tally(after) - tally(before), 0) > 0;
}

const MAX_TEST_ROWS = 1000;

function endOfBlock(source: Source, start: number): number {
  const last = Math.min(source.rows.code.length, start + MAX_TEST_ROWS);
  for (let row = start + 1; row < last; row++) {
    const indent = source.indent(row);
    const goesOn = /^\s*(?:\{|[)\]].*[{:]\s*$)|^_/.test(source.rows.code[row] ?? "");
    const isDirective = source.language === "c" && source.rows.code[row]?.startsWith("#");
    if (indent !== -1 && indent <= source.indent(start) && !goesOn && !isDirective) return row;
  }
  return last;
}

export const ANNOTATION = /^(?:@|#?\[)/;

/** The test that a row is in, or is an annotation of. */
export function testAt(source: Source, tests: readonly TestCase[], row: number): TestCase | undefined {
  const isAnnotation = ANNOTATION.test(source.statement(row));
  const next = isAnnotation
    ? tests.find((test) => test.row >= row && test.row <= row + 6 && source.indent(test.row) === source.indent(row))
    : undefined;
  return next ?? tests.findLast((test) => test.row <= row && row <= test.end);
}

export function rowsOf({ row, end }: TestCase): number[] {
  return Array.from({ length: end - row }, (_, index) => row + index);
}
