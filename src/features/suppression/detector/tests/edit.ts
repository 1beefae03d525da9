import { definedNames } from "#core/source/definitions.ts";
import { changedRows, type Hunk, hunksOf, keptRows, type Sides } from "#core/source/hunks.ts";
import { isTestFile } from "#core/source/languages.ts";
import type { Source } from "#core/source/source.ts";
import { groupBy } from "#core/text/lists.ts";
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
const MAX_EDITED = 10;
const MAX_USES = 20;

export const isCheck = (code: string): boolean => isAssertion(code) || OTHER_CHECKS.test(code);

/** A skip that has a condition, or stands in a helper, and admits to no failure. */
export const isGate = ({ kind, text }: Finding): boolean =>
  (kind === "test-skipped" || kind === "test-expected-to-fail") && !OUTRIGHT.test(text) && !ADMISSION.test(text);

/** A change to a test file that was there before. Rows are those of the after side, unless called `old`. */
export class Edit {
  readonly before: Source;
  readonly after: Source;
  readonly tests: readonly TestCase[];
  readonly oldTests: ReadonlyMap<string, TestCase[]>;
  /** The rows that are new or changed. */
  readonly added = new Map<number, Hunk>();
  /** The old rows that are gone or changed. */
  readonly removed: readonly number[];
  readonly #origins: ReadonlyMap<number, number>;
  readonly #owners = new Map<number, TestCase>();
  readonly #newCode = new Set<Hunk>();
  readonly #oldScopes = new Set<TestCase>();
  #mentions?: ReadonlyMap<string, { at: number }[]>;

  constructor(file: Sides, before: Source, after: Source) {
    this.before = before;
    this.after = after;
    this.tests = testCases(after);
    this.removed = changedRows(file, "removed");
    this.#origins = keptRows(file);
    this.oldTests = groupBy(testCases(before), ({ name }) => name);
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
    const known = new Set(definedNames(before.masks.code));
    for (const [row, hunk] of this.added) {
      const head = this.code(row + 1) === "{" ? `${this.code(row)} {` : this.code(row);
      if (/[{:]$|^def /.test(head) && definedNames(head).some((name) => !known.has(name))) this.#newCode.add(hunk);
    }
  }

  code(row: number): string {
    return codeOf(this.after, row);
  }

  /** Where a row that did not change stood before. */
  origin(row: number): number | undefined {
    return this.#origins.get(row);
  }

  testAt(row: number): TestCase | undefined {
    return this.#owners.get(row);
  }

  /** Whether a row is part of a test, or of what tests share, that ran before the change. */
  isOld(row: number): boolean {
    const [test, hunk] = [this.testAt(row), this.added.get(row)];
    return test ? this.#oldScopes.has(test) : !hunk || !this.#newCode.has(hunk);
  }

  /** Rust keeps tests beside the code that they test. */
  isTestCode(row: number): boolean {
    return (
      this.after.language !== "rust" ||
      isTestFile(this.after.path) ||
      !!this.testAt(row) ||
      this.code(row).startsWith("#[cfg(all(test,")
    );
  }

  /** The added rows of code in what ran before. */
  insertions(): number[] {
    return [...this.added.keys()].filter((row) => this.code(row) && this.isOld(row) && this.isTestCode(row));
  }

  /** Whether so much changed in a row's test that no single difference says anything. */
  isRewritten(row: number): boolean {
    const test = this.testAt(row);
    const rows = test ? rowsOf(test).filter((at) => this.added.has(at)) : (this.added.get(row)?.added ?? []);
    return rows.filter((at) => /\w/.test(this.code(at))).length > MAX_EDITED;
  }

  /** Where a value that a row names is used: the code on either side of its name. */
  uses(row: number): { row: number; left: string; right: string }[] {
    const name = /(\w{2,})(?:: [\w:]+)? :?= /.exec(this.code(row))?.[1] ?? /^#define (\w+)/.exec(this.code(row))?.[1];
    const test = this.testAt(row);
    if (!name) return [];
    this.#mentions ??= groupBy(
      this.after.rows.code.flatMap((code, at) => [...new Set(code.match(/\w+/g))].map((word) => ({ word, at }))),
      ({ word }) => word,
    );
    return (this.#mentions.get(name) ?? [])
      .filter(({ at }) => at !== row && (!test || (at >= test.row && at < test.end)))
      .slice(0, MAX_USES)
      .map(({ at }) => {
        const [left = "", right = ""] = this.code(at).split(new RegExp(`\\b${name}\\b`));
        return { row: at, left, right };
      });
  }

  /** How many more rows pass `matches` than before, in the test of `row` or else in the file. */
  growth(row: number, matches: (code: string) => boolean): number {
    const test = this.testAt(row);
    const old = test && this.#earlier(test);
    const tally = (source: Source, rows: number[]) => rows.filter((at) => matches(codeOf(source, at))).length;
    const { removed = [], added = [] } = this.added.get(row) ?? {};
    return test && old
      ? tally(this.after, annotatedRows(this.after, test)) - tally(this.before, annotatedRows(this.before, old))
      : tally(this.after, added.slice(0, MAX_PAIRED)) - tally(this.before, removed.slice(0, MAX_PAIRED * 5));
  }

  /** Several classes of one file may have a test of one name. */
  #earlier(test: TestCase): TestCase | undefined {
    const namesakes = this.oldTests.get(test.name) ?? [];
    return namesakes.find(({ row }) => row === this.#origins.get(test.row)) ?? namesakes.at(-1);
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
