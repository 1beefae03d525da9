import { definedNames } from "#core/source/definitions.ts";
import { changedRows, type Sides } from "#core/source/hunks.ts";
import { shareIn, wordsOf } from "#core/source/likeness.ts";
import type { Source } from "#core/source/source.ts";
import { count } from "#core/text/text.ts";
import { commentBody } from "./comments.ts";
import type { Unjudged } from "./kinds.ts";
import { isAssertion, rowsOf, type TestCase, testCases } from "./test-cases.ts";

/** With this share of its words in the new lines, something was rewritten and not removed. */
const REWRITTEN = 0.7;

const statementsOf = (source?: Source): string[] => source?.rows.strings.map((_, row) => source.statement(row)) ?? [];

/** Tests and assertions that a change took away, and did not move, rename, rewrite or make pointless. */
export function removals(files: readonly Sides[]): Unjudged[] {
  const tested = files.filter(({ before, after }) => before?.isTest || after?.isTest);
  const arrivals = tested.flatMap(({ before, after }) => {
    const old = new Set(statementsOf(before));
    return statementsOf(after).filter((statement) => !old.has(statement));
  });
  const fresh = tested.flatMap(newTests);
  const elsewhere: Elsewhere = {
    statements: new Set(arrivals),
    testNames: new Set(fresh.map(({ name }) => name)),
    testWords: wordsOf([...arrivals, ...fresh.map(({ body }) => body)].join("\n")),
    removedCode: removedDefinitions(files.filter(({ before }) => !before?.isTest || before.language === "rust")),
  };
  return files.flatMap((file) =>
    file.before ? [...removedFrom(file, file.before, elsewhere), ...lostExitStatus(file.before, file.after)] : [],
  );
}

/** Ways in which a script passes a failure on. */
const PASSES_FAILURE = [/^set -\w*e|^set -o errexit/, /^exit "?\$/];

function lostExitStatus(before: Source, after: Source | undefined): Unjudged[] {
  if (after?.language !== "shell" && after?.language !== "yaml") return [];
  const [was, is] = [statementsOf(before), statementsOf(after)];
  const known = new Set(was);
  const hasOtherWay = is.some((statement) => !known.has(statement) && /\bexit (?!0)|^trap |^set \+e/.test(statement));
  const lost = PASSES_FAILURE.map((way) =>
    is.some((statement) => way.test(statement)) ? -1 : was.findIndex((statement) => way.test(statement)),
  );
  return lost.flatMap((row) => {
    if (row === -1 || hasOtherWay) return [];
    const line = Math.min(row + 1, is.length);
    return { file: after.path, line, kind: "cannot-fail", text: before.statement(row), subject: "", removed: true };
  });
}

/** What the rest of the change did. */
interface Elsewhere {
  statements: ReadonlySet<string>;
  testNames: ReadonlySet<string>;
  testWords: ReadonlySet<string>;
  removedCode: ReadonlySet<string>;
}

function bodyOf(source: Source, test: TestCase): string {
  const rows = rowsOf(test).map((row) => source.statement(row));
  return (rows.length > 1 ? rows.slice(1) : rows).join("\n");
}

const testNames = (source?: Source): string[] => (source ? testCases(source).map(({ name }) => name) : []);

function newTests({ before, after }: Sides): { name: string; body: string }[] {
  if (!after) return [];
  const old = new Set(testNames(before));
  return testCases(after).flatMap((test) => (old.has(test.name) ? [] : { name: test.name, body: bodyOf(after, test) }));
}

function removedDefinitions(files: readonly Sides[]): Set<string> {
  const defined = (source?: Source) => definedNames(source?.masks.code ?? "");
  const remaining = new Set(files.flatMap(({ after }) => defined(after)));
  const tests = new Set(files.flatMap(({ before }) => testNames(before)));
  const old = files.flatMap(({ before }) => defined(before));
  return new Set(old.filter((name) => !remaining.has(name) && !tests.has(name)));
}

function removedFrom(sides: Sides, before: Source, elsewhere: Elsewhere): Unjudged[] {
  const { path: file, after } = sides;
  const survivors = new Map((after ? testCases(after) : []).map((test) => [test.name, test]));
  const commented = new Set(after?.rows.comments.map(commentBody).filter(Boolean));
  const isPointless = (code: string) => [...wordsOf(code)].some((word) => elsewhere.removedCode.has(word));
  const tests = testCases(before);

  const taken = new Set(changedRows(sides, "removed"));
  // Several classes of one file may have a test of one name.
  const times = (name: string, source?: Source) => testNames(source).filter((each) => each === name).length;
  const survives = ({ name, row }: TestCase) =>
    survivors.has(name) && !(taken.has(row) && times(name, after) < times(name, before));

  const deleted = tests.filter((test) => {
    if (survives(test) || elsewhere.testNames.has(test.name) || commented.has(before.statement(test.row))) return false;
    const body = bodyOf(before, test);
    return !isPointless(body) && shareIn(body, elsewhere.testWords) < REWRITTEN;
  });
  const outermost: TestCase[] = [];
  for (const test of deleted) if (test.row >= (outermost.at(-1)?.end ?? 0)) outermost.push(test);
  const findings = outermost.map(
    ({ name, row }): Unjudged => ({
      file,
      line: row + 1,
      kind: "test-deleted",
      text: before.statement(row),
      subject: name,
      removed: true,
    }),
  );
  if (!after) {
    const others = findings.length > 1 ? ` and ${count(findings.length - 1, "more test")}` : "";
    return findings.slice(0, 1).map((first) => ({ ...first, text: first.text + others }));
  }

  // A row belongs to the innermost test that has it, and counts once.
  for (const old of tests.toReversed()) {
    const now = survives(old) ? survivors.get(old.name) : undefined;
    for (const row of now ? lostAssertions(before, old, after, now, taken) : []) {
      const text = before.statement(row);
      const isAccounted =
        commented.has(text) || commented.has(before.text(row)) || elsewhere.statements.has(text) || isPointless(text);
      const line = Math.min(row - old.row + (now?.row ?? 0) + 1, after.rows.text.length);
      if (!isAccounted)
        findings.push({ file, line, kind: "assertion-removed", text, subject: old.name, removed: true });
    }
    for (const row of rowsOf(old)) taken.delete(row);
  }
  return findings;
}

export function assertionRows(source: Source, scope: TestCase): number[] {
  return rowsOf(scope).filter((row) => isAssertion(source.rows.code[row]?.trim() ?? ""));
}

/** An assertion on a row that was `taken` is not lost if it was changed, folded into another or moved to a helper. */
function lostAssertions(
  before: Source,
  old: TestCase,
  after: Source,
  now: TestCase,
  taken: ReadonlySet<number>,
): number[] {
  const [was, is] = [assertionRows(before, old), assertionRows(after, now)];
  if (is.length >= was.length) return [];
  const known = new Set(rowsOf(old).map((row) => before.statement(row)));
  const kept = new Set(rowsOf(now).map((row) => after.statement(row)));
  const fresh = [...kept].filter((statement) => statement && !known.has(statement));
  // A new call may be a helper that checks the same.
  if (fresh.some((statement) => statement.includes("(") || isAssertion(statement))) return [];
  // A test may assert the same after each of its steps. A check of an error goes with its call.
  const isGone = (text: string) => !kept.has(text) || (fresh.length === 0 && !/\berr\b/.test(text));
  return was.filter((row) => taken.has(row) && isGone(before.statement(row)));
}
