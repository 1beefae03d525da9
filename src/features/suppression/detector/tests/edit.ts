import { definedNames } from "#core/source/definitions.ts";
import { type Hunk, hunksOf, keptRows, type Sides } from "#core/source/hunks.ts";
import { isTestFile } from "#core/source/languages.ts";
import { shareIn, wordsOf } from "#core/source/likeness.ts";
import type { Source } from "#core/source/source.ts";
import { groupBy } from "#core/text/lists.ts";
import { likely } from "../judge.ts";
import type { Finding, Kind } from "../kinds.ts";
import { isAssertion, rowsOf, type TestCase, testCases } from "../test-cases.ts";

/** Words with which people say that a test fails. */
export const ADMISSION =
  /flak[ye]|flapp|\brac[ey]\b|intermittent|unstable|unreliable|sporadic|\bbroken\b|\bhang(?:s|ing)?\b|\b(?:slow\w*|loaded|busy) (?:\w+ )?(?:CI|runners?|machines?)\b|\b(?:fails|failing) (?:on|in|with|under|since)|\bfixme\b|temporar|for now|\/issues\/\d/i;
/** A call that fails a test outright. The condition around it is the assertion. */
export const FAILS = /^(?:\$?\w+(?:\.|->))?(?:Fatal|Error|fail)/i;
const OTHER_CHECKS =
  /^(?:t\.(?:\w*[eE]qual|same|strictSame|match|notOk|fail)\w*|(?:\w+\.)?(?:[fF]ail|check|verify)\w*)\(|\.EXPECT\(\)|\.(?:is[A-Z]|has[A-Z]|expect[A-Z]|to[A-Z.])[\w.]*\(.*\)[;,]?$(?<=^\)?\..*)/;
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

const GOES_ON = /(?:[([,\\=?]|\|\||&&|\b(?:or|and))$/;
const CARRIES_ON = /^(?:[)\].?:]|\|\||&&|(?:or|and)\b)/;
const MAX_WRAPPED = 8;

/** The rows over which the statement on a row is wrapped. */
export function wrappedRows(source: Source, row: number): number[] {
  const rows = [row];
  for (const step of [-1, 1]) {
    let last = row;
    for (let at = row + step; Math.abs(at - row) <= MAX_WRAPPED; at += step) {
      if (!codeOf(source, at)) continue;
      const [upper, lower] = step === 1 ? [last, at] : [at, last];
      if (!GOES_ON.test(codeOf(source, upper)) && !CARRIES_ON.test(codeOf(source, lower))) break;
      rows.push(at);
      last = at;
    }
  }
  return rows.sort((a, b) => a - b);
}

const ANNOTATION = /^(?:@|#?\[)/;

/** A test's rows, and those of its annotations. */
function annotatedRows(source: Source, test: TestCase): number[] {
  let row = test.row;
  for (let at = row - 1; at >= 0 && at > row - 30; at--) {
    const code = codeOf(source, at);
    if (source.indent(at) > source.indent(test.row) || /^(?:[)\]]+)?$/.test(code)) continue;
    if (!ANNOTATION.test(code)) break;
    row = at;
  }
  return rowsOf({ ...test, row });
}

const inOneRow = (rows: string[]): string => rows.join(" ").replace(/(?<=[([]) |,? (?=[)\]])| (?=\.)| \\(?= )/g, "");

/** A row or a whole statement, and what it became. */
export interface Pair {
  row: number;
  was: string;
  is: string;
  /** The same with what their strings say. */
  text: { was: string; is: string };
}

/** A change to a test file that was there before. Rows are those of the after side, unless called `old`. */
export class Edit {
  readonly before: Source;
  readonly after: Source;
  readonly tests: TestCase[];
  readonly oldTests: ReadonlyMap<string, TestCase[]>;
  /** The rows that are new or changed. */
  readonly added = new Map<number, Hunk>();
  readonly #origins: ReadonlyMap<number, number>;
  readonly #owners = new Map<number, TestCase>();
  readonly #newCode = new Set<Hunk>();
  readonly #oldScopes = new Set<TestCase>();

  constructor(file: Sides, before: Source, after: Source) {
    this.before = before;
    this.after = after;
    this.tests = testCases(after);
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
    for (const [row, hunk] of this.added)
      if (/[{:]$|^def /.test(this.code(row)) && definedNames(this.code(row)).some((name) => !known.has(name)))
        this.#newCode.add(hunk);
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

  /** Rust keeps tests beside the code that they test. */
  isTestCode(row: number): boolean {
    return this.after.language !== "rust" || isTestFile(this.after.path) || !!this.testAt(row);
  }

  /** The added rows of code in what ran before. */
  insertions(): number[] {
    return [...this.added.keys()].filter((row) => this.code(row) && this.isOld(row) && this.isTestCode(row));
  }

  /** Each changed row with the removed row that is most like it, and then each wrapped statement as a whole. */
  pairs(): Pair[] {
    const [single, wrapped] = [[] as Pair[], new Map<number | undefined, Pair>()];
    for (const row of this.insertions()) {
      const { removed = [], added = [] } = this.added.get(row) ?? {};
      if (Math.max(removed.length, added.length) > MAX_PAIRED) continue;
      if (removed.some((old) => this.before.statement(old) === this.after.statement(row))) continue;
      const old = this.#likest(row, removed, added);
      if (old !== undefined) single.push(this.#pair(row, [old], [row]));
      const rows = wrappedRows(this.after, row);
      const kept = rows.find((at) => !this.added.has(at));
      const origin = old ?? (kept === undefined ? undefined : this.#origins.get(kept));
      const oldRows = origin === undefined ? [] : wrappedRows(this.before, origin);
      if (oldRows.length > 0 && oldRows.length + rows.length > 2 && !wrapped.has(rows[0]))
        wrapped.set(rows[0], this.#pair(row, oldRows, rows));
    }
    return [...single, ...wrapped.values()];
  }

  #likest(row: number, removed: readonly number[], added: readonly number[]): number | undefined {
    const letters = (code: string) => code.replace(/\d[\d_.e]*/g, "");
    const text = letters(this.after.statement(row));
    const words = wordsOf(text);
    const [was, is] = [removed.filter((old) => codeOf(this.before, old)), added.filter((at) => this.code(at))];
    const ranked = was.map((old, place) => {
      const other = letters(this.before.statement(old));
      const likeness = (shareIn(other, words) + shareIn(text, wordsOf(other))) / 2;
      const distance = Math.abs(place - is.indexOf(row));
      const isInPlace = distance === 0 && was.length === is.length;
      return { old, score: likeness + (isInPlace ? 0.15 : -distance / 1000) };
    });
    const [best] = ranked.sort((a, b) => b.score - a.score);
    return best && best.score > 0.4 ? best.old : undefined;
  }

  #pair(row: number, old: number[], rows: number[]): Pair {
    const read = (how: (source: Source, at: number) => string) => ({
      was: inOneRow(old.map((at) => how(this.before, at))),
      is: inOneRow(rows.map((at) => how(this.after, at))),
    });
    return { row, ...read(codeOf), text: read((source, at) => source.statement(at)) };
  }

  /** Where a value that a row names is used: the code on either side of its name. */
  uses(row: number): { row: number; left: string; right: string }[] {
    const name = /(\w{2,})(?:: [\w:]+)? :?= /.exec(this.code(row))?.[1] ?? /^#define (\w+)/.exec(this.code(row))?.[1];
    const test = this.testAt(row);
    const rows = test ? rowsOf(test) : [...this.after.rows.code.keys()];
    return rows.flatMap((at) => {
      const [left = "", right] = name && at !== row ? this.code(at).split(new RegExp(`\\b${name}\\b`)) : [];
      return right === undefined ? [] : { row: at, left, right };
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
