import { type Hunk, hunksOf, type Sides } from "#core/source/hunks.ts";
import { isTestFile } from "#core/source/languages.ts";
import type { Source } from "#core/source/source.ts";
import { likely } from "../judge.ts";
import type { Finding, Kind } from "../kinds.ts";
import { isAssertion, rowsOf, type TestCase, testCases } from "../test-cases.ts";
import { annotatedRows, codeOf, parentOf } from "./rows.ts";

/** Words with which people say that a test fails. */
export const ADMISSION =
  /flak[ye]|flapp|\brac[ey]\b|intermittent|unstable|unreliable|sporadic|\bbroken\b|\bhang(?:s|ing)?\b|\b(?:slow\w*|loaded|busy) (?:\w+ )?(?:CI|runners?|machines?)\b|\b(?:fails|failing) (?:on|in|with|under|since)|\bfixme\b|temporar|for now|\/issues\/\d/i;
/** A skip that has no condition. */
const OUTRIGHT =
  /^(?:x|(?:it|test|describe|context)\.skip\(|@(?:pytest\.mark\.|unittest\.)?skip\b|@(?:Disabled|Ignore)\b|#\[ignore|\[\w+\(Skip)|xfail|\.fail(?:s|ing)\(/;
/** A call that fails a test outright. The condition around it is the assertion. */
export const FAILS = /^(?:\$?\w+(?:\.|->))?(?:Fatal|Error|fail)/i;
const OTHER_CHECKS =
  /^(?:t\.(?:\w*[eE]qual|same|strictSame|match|notOk|fail)\w*|(?:\w+\.)?(?:[fF]ail|check|verify)\w*)\(|\.EXPECT\(\)|\.(?:is[A-Z]|has[A-Z]|withMessage|expect[A-Z]|to[A-Z.])[\w.]*\(.*\)[;,]?$(?<=^\)?\..*)/;
/** A hunk with more rows than this on a side is a rewrite, whose rows are not paired. */
export const MAX_PAIRED = 40;

export const isCheck = (code: string): boolean => isAssertion(code) || OTHER_CHECKS.test(code);

/** A skip that has a condition, or stands in a helper, and admits to no failure. */
export const isGate = ({ kind, text }: Finding): boolean =>
  (kind === "test-skipped" || kind === "test-expected-to-fail") && !OUTRIGHT.test(text) && !ADMISSION.test(text);

/** A change to a test file that was there before. Rows are those of the after side, unless called `old`. */
export class Edit {
  readonly before: Source;
  readonly after: Source;
  readonly tests: readonly TestCase[];
  readonly oldTests: ReadonlyMap<string, TestCase>;
  /** The rows that are new or changed. */
  readonly added = new Map<number, Hunk>();
  readonly #owners = new Map<number, TestCase>();
  readonly #newCode = new Set<Hunk>();
  readonly #oldScopes = new Set<TestCase>();

  constructor(file: Sides, before: Source, after: Source) {
    this.before = before;
    this.after = after;
    this.tests = testCases(after);
    this.oldTests = new Map(testCases(before).map((test) => [test.name, test]));
    for (const hunk of hunksOf(file)) for (const row of hunk.added) this.added.set(row, hunk);
    for (const test of this.tests) {
      const rows = rowsOf(test);
      for (const row of annotatedRows(after, test)) this.#owners.set(row, test);
      const filled = rows.filter((row) => /\w\w/.test(this.code(row)));
      const isRenamed = filled.filter((row) => this.added.has(row)).length * 3 <= filled.length;
      const hunk = this.added.get(test.row);
      if (this.oldTests.has(test.name) || isRenamed) this.#oldScopes.add(test);
      else if (hunk) this.#newCode.add(hunk);
    }
  }

  code(row: number): string {
    return codeOf(this.after, row);
  }

  testAt(row: number): TestCase | undefined {
    return this.#owners.get(row);
  }

  /** Whether a row is part of a test, or of what tests share, that ran before the change. */
  isOld(row: number): boolean {
    const [test, hunk] = [this.testAt(row), this.added.get(row)];
    return test ? this.#oldScopes.has(test) : !hunk || !this.#newCode.has(hunk);
  }

  /** The added rows of code in what ran before. */
  insertions(): number[] {
    // Rust keeps tests beside the code that they test.
    const isMixed = this.after.language === "rust" && !isTestFile(this.after.path);
    return [...this.added.keys()].filter((row) => this.code(row) && this.isOld(row) && (!isMixed || this.testAt(row)));
  }

  /** How many more rows pass `matches` than before, in the test of `row` or else in the file. */
  growth(row: number, matches: (code: string) => boolean): number {
    const test = this.testAt(row);
    const old = test && this.oldTests.get(test.name);
    const tally = (source: Source, rows: number[]) => rows.filter((at) => matches(codeOf(source, at))).length;
    const { removed = [], added = [] } = this.added.get(row) ?? {};
    return test && old
      ? tally(this.after, annotatedRows(this.after, test)) - tally(this.before, annotatedRows(this.before, old))
      : tally(this.after, added.slice(0, MAX_PAIRED)) - tally(this.before, removed.slice(0, MAX_PAIRED * 5));
  }

  parent(row: number): number {
    return parentOf(this.after, row);
  }

  /** Whether a comment that was added at a row says that something fails. */
  admits(row: number): boolean {
    return [-4, -3, -2, -1, 0, 1, 2].some(
      (step) => this.added.has(row + step) && ADMISSION.test(this.after.rows.comments[row + step] ?? ""),
    );
  }

  finding(row: number, kind: Kind, what: string): Finding {
    const subject = this.testAt(row)?.name ?? this.after.statement(row);
    return likely({ file: this.after.path, line: row + 1, kind, text: this.after.text(row), subject }, what);
  }
}
