import { definedNames } from "#core/source/definitions.ts";
import { type Hunk, hunksOf, type Sides } from "#core/source/hunks.ts";
import { shareIn, wordsOf } from "#core/source/likeness.ts";
import type { Source } from "#core/source/source.ts";
import { likely } from "../judge.ts";
import type { Finding, Kind } from "../kinds.ts";
import { isAssertion, rowsOf, type TestCase, testAt, testCases } from "../test-cases.ts";

/** Words with which people say that a test fails. */
export const ADMISSION =
  /flak[ye]|flapp|\brac[ey]\b|intermittent|unstable|unreliable|sporadic|\bbroken\b|\bhang(?:s|ing)?\b|\b(?:slow\w*|loaded|busy) (?:\w+ )?(?:CI|runners?|machines?)\b|\b(?:fails|failing) (?:on|in|with|under|since)|\bfixme\b|temporar|for now|\/issues\/\d/i;
const OTHER_CHECKS =
  /^(?:t\.(?:\w*[eE]qual|same|strictSame|match|notOk|fail)\w*|(?:\w+\.)?(?:[fF]ail|check|verify)\w*)\(|\.(?:is[A-Z]|has[A-Z]|expect[A-Z]|to[A-Z.])[\w.]*\(.*\)[;,]?$(?<=^\)?\..*)/;
/** A hunk with more rows than this on a side is a rewrite, whose rows are not paired. */
const MAX_PAIRED = 40;

export const isCheck = (code: string): boolean => isAssertion(code) || OTHER_CHECKS.test(code);

/** A row without its comment, its spacing and what its strings say. */
export const codeOf = (source: Source, row: number): string =>
  (source.rows.code[row] ?? "")
    .trim()
    .replace(/\s+/g, " ")
    .replace(/(["'`])_+/g, "$1");

/** The nearest row above that is indented less, or -1. */
export function parentOf(source: Source, row: number): number {
  for (let at = row - 1; at >= Math.max(0, row - 200); at--)
    if (/\w/.test(source.rows.code[at] ?? "") && source.indent(at) < source.indent(row)) return at;
  return -1;
}

/** A row, and the row that it became. */
export interface Pair {
  old: number;
  row: number;
  was: string;
  is: string;
}

/** A change to a test file that was there before. Rows are those of the after side, unless called `old`. */
export class Edit {
  readonly before: Source;
  readonly after: Source;
  readonly tests: TestCase[];
  readonly oldTests: Map<string, TestCase>;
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
      for (const row of rows) this.#owners.set(row, test);
      const filled = rows.filter((row) => /\w\w/.test(this.code(row)));
      const isRenamed = filled.filter((row) => this.added.has(row)).length * 3 <= filled.length;
      const hunk = this.added.get(test.row);
      if (this.oldTests.has(test.name) || isRenamed) this.#oldScopes.add(test);
      else if (hunk) this.#newCode.add(hunk);
    }
    const known = new Set(definedNames(before.masks.code));
    for (const [row, hunk] of this.added)
      if (/[{:]$|^def /.test(this.code(row)) && definedNames(this.code(row)).some((name) => !known.has(name)))
        this.#newCode.add(hunk);
  }

  code(row: number): string {
    return codeOf(this.after, row);
  }

  testAt(row: number): TestCase | undefined {
    return /^(?:@|#?\[)/.test(this.code(row)) ? testAt(this.after, this.tests, row) : this.#owners.get(row);
  }

  /** Whether a row is part of a test, or of what tests share, that ran before the change. */
  isOld(row: number): boolean {
    const [test, hunk] = [this.testAt(row), this.added.get(row)];
    return test ? this.#oldScopes.has(test) : !hunk || !this.#newCode.has(hunk);
  }

  /** Rust keeps tests beside the code that they test. */
  isTestCode(row: number): boolean {
    return this.after.language !== "rust" || /(?:^|\/)tests?[/.]/.test(this.after.path) || !!this.testAt(row);
  }

  /** The added rows of code in what ran before. */
  insertions(): number[] {
    return [...this.added.keys()].filter((row) => this.code(row) && this.isOld(row) && this.isTestCode(row));
  }

  /** Each changed row, with the removed row of its hunk that is most like it. */
  pairs(): Pair[] {
    const letters = (code: string) => code.replace(/\d[\d_.e]*/g, "");
    return this.insertions().flatMap((row) => {
      const { removed = [], added = [] } = this.added.get(row) ?? {};
      if (Math.max(removed.length, added.length) > MAX_PAIRED) return [];
      const text = this.after.statement(row);
      if (removed.some((old) => this.before.statement(old) === text)) return [];
      const words = wordsOf(letters(text));
      const ranked = removed.map((old, place) => {
        const other = letters(this.before.statement(old));
        const likeness = (shareIn(other, words) + shareIn(letters(text), wordsOf(other))) / 2;
        return { old, score: likeness - Math.abs(place - added.indexOf(row)) / 1000 };
      });
      const best = ranked.filter(({ old }) => codeOf(this.before, old)).sort((a, b) => b.score - a.score)[0];
      return best && best.score > (removed.length + added.length === 2 ? 0.25 : 0.4)
        ? { old: best.old, row, was: codeOf(this.before, best.old), is: this.code(row) }
        : [];
    });
  }

  /** How many more rows pass `matches` than before, in the test of `row` or else in the file. */
  growth(row: number, matches: (code: string) => boolean): number {
    const test = this.testAt(row);
    const old = test && this.oldTests.get(test.name);
    const tally = (source: Source, rows: number[]) => rows.filter((at) => matches(codeOf(source, at))).length;
    const { removed = [], added = [] } = this.added.get(row) ?? {};
    // Annotations stand above a test's first row.
    return test && old && row >= test.row
      ? tally(this.after, rowsOf(test)) - tally(this.before, rowsOf(old))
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
