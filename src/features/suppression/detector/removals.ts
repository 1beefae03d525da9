import { definedNames } from "#core/source/definitions.ts";
import { changedRows, keptRows, type Sides } from "#core/source/hunks.ts";
import { isTestFile } from "#core/source/languages.ts";
import { shareIn, wordsOf } from "#core/source/likeness.ts";
import type { Source } from "#core/source/source.ts";
import { groupBy } from "#core/text/lists.ts";
import { count } from "#core/text/text.ts";
import { commentBody } from "./comments.ts";
import type { Unjudged } from "./kinds.ts";
import { isAssertion, rowsOf, type TestCase, testCases } from "./test-cases.ts";

/** With this share of its words in the new lines, something was rewritten and not removed. */
const REWRITTEN = 0.7;
const OTHER_CHECK = /^(?:raise|throw|panic|return (?:Err|err))\b|\.Skip/;

const statementsOf = (source?: Source): string[] => source?.rows.strings.map((_, row) => source.statement(row)) ?? [];

/** Tests and assertions that a change took away, and did not move, rename, rewrite or make pointless. */
export function removals(files: readonly Sides[]): Unjudged[] {
  const tested = files.filter(({ before, after }) => before?.isTest || after?.isTest);
  const arrivals = tested.flatMap(({ before, after }) => {
    const old = new Set(statementsOf(before));
    return statementsOf(after).filter((statement) => !old.has(statement));
  });
  const fresh = tested.flatMap(({ before, after }) => newTests(before, after));
  const elsewhere: Elsewhere = {
    statements: new Set(arrivals),
    assertionWords: wordsOf(arrivals.filter(isAssertion).join("\n")),
    testNames: new Set(fresh.map(({ name }) => name)),
    testWords: wordsOf(fresh.map(({ body }) => body.replaceAll("is_expected", "expect(subject)")).join("\n")),
    removedCode: removedDefinitions(files.filter(({ before }) => !before?.isTest || before.language === "rust")),
  };
  return files.flatMap((file) =>
    file.before ? [...removedFrom(file, file.before, elsewhere), ...lostExitStatus(file.before, file.after)] : [],
  );
}

/** Ways in which a script passes a failure on. */
const PASSES_FAILURE = [/^set -\w*e|^set -o errexit/, /^exit "?\$/];
const FAILS = /\bexit [1-9]/;

function lostExitStatus(before: Source, after: Source | undefined): Unjudged[] {
  if (after?.language !== "shell" && after?.language !== "yaml") return [];
  const [was, is] = [statementsOf(before), statementsOf(after)];
  const known = new Set(was);
  const hasOtherWay = is.some((statement) => !known.has(statement) && /\bexit (?!0)|^trap |^set \+e/.test(statement));
  const lost = PASSES_FAILURE.map((way) =>
    is.some((statement) => way.test(statement)) ? -1 : was.findIndex((statement) => way.test(statement)),
  );
  const turnedToZero = was.findIndex(
    (statement, row) =>
      FAILS.test(statement) && is.slice(Math.max(0, row - 3), row + 4).includes(statement.replace(FAILS, "exit 0")),
  );
  const tally = (statements: string[]) => statements.filter((statement) => FAILS.test(statement)).length;
  return [...lost, tally(is) < tally(was) ? turnedToZero : -1].flatMap((row) => {
    if (row === -1 || hasOtherWay) return [];
    const line = Math.min(row + 1, is.length);
    return { file: after.path, line, kind: "cannot-fail", text: before.statement(row), subject: "", removed: true };
  });
}

/** What the rest of the change did. */
interface Elsewhere {
  statements: ReadonlySet<string>;
  assertionWords: ReadonlySet<string>;
  testNames: ReadonlySet<string>;
  testWords: ReadonlySet<string>;
  removedCode: ReadonlySet<string>;
}

function bodyOf(source: Source, test: TestCase): string {
  const rows = rowsOf(test).map((row) => source.statement(row));
  return (rows.length > 1 ? rows.slice(1) : rows).join("\n");
}

/** A table-driven test keeps its cases outside its body, so all that is new in its file counts. */
function newTests(before: Source | undefined, after: Source | undefined): { name: string; body: string }[] {
  if (!after) return [];
  const [names, old] = [new Set(before && testCases(before).map(({ name }) => name)), new Set(statementsOf(before))];
  const tests = testCases(after).filter(({ name }) => !names.has(name));
  const rest = {
    name: "",
    body: statementsOf(after)
      .filter((statement) => !old.has(statement))
      .join("\n"),
  };
  return [...tests.map((test) => ({ name: test.name, body: bodyOf(after, test) })), rest];
}

function removedDefinitions(files: readonly Sides[]): Set<string> {
  const defined = (source?: Source) => definedNames(source?.masks.code ?? "");
  const remaining = new Set(files.flatMap(({ after }) => defined(after)));
  const testNames = new Set(files.flatMap(({ before }) => (before ? testCases(before).map(({ name }) => name) : [])));
  return new Set(
    files.flatMap(({ before }) => defined(before)).filter((name) => !remaining.has(name) && !testNames.has(name)),
  );
}

function removedFrom(sides: Sides, before: Source, elsewhere: Elsewhere): Unjudged[] {
  const { path: file, after } = sides;
  const survivors = groupBy(after ? testCases(after) : [], ({ name }) => name);
  const commented = new Set(after?.rows.comments.map(commentBody).filter(Boolean));
  const isPointless = (code: string) => [...wordsOf(code)].some((word) => elsewhere.removedCode.has(word));
  const tests = testCases(before);

  const taken = new Set(changedRows(sides, "removed"));
  const namesakes = groupBy(tests, ({ name }) => name);
  // Several classes of one file may have a test of one name.
  const survivorOf = ({ name, row }: TestCase) => {
    const now = survivors.get(name) ?? [];
    const isOneLess = taken.has(row) && now.length < (namesakes.get(name)?.length ?? 0);
    return isOneLess ? undefined : (now.find((test) => keptRows(sides).get(test.row) === row) ?? now.at(-1));
  };

  const deleted = tests.filter((test) => {
    if (survivorOf(test) || elsewhere.testNames.has(test.name) || commented.has(before.statement(test.row)))
      return false;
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

  const all = (source: Source): TestCase => ({ name: "", row: 0, end: source.rows.text.length });
  // A row belongs to the innermost test that has it, or else to the helpers of its file.
  const helpers = tests.length === 0 || isTestFile(file) ? [[all(before), all(after)] as const] : [];
  const scopes = [...helpers, ...tests.map((test) => [test, survivorOf(test)] as const)];
  const seen = new Set<number>();
  for (const [old, now] of scopes.toReversed()) {
    const rows = now ? lostAssertions(before, old, after, now, taken, elsewhere) : [];
    for (const row of rows.filter((lost) => !seen.has(lost))) {
      const text = before.statement(row);
      const isAccounted =
        commented.has(text) || commented.has(before.text(row)) || elsewhere.statements.has(text) || isPointless(text);
      const line = Math.min(row - old.row + (now?.row ?? 0) + 1, after.rows.text.length);
      if (!isAccounted)
        findings.push({ file, line, kind: "assertion-removed", text, subject: old.name, removed: true });
    }
    for (const row of rowsOf(old)) seen.add(row);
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
  { assertionWords }: Elsewhere,
): number[] {
  const [was, is] = [assertionRows(before, old), assertionRows(after, now)];
  if (is.length >= was.length) return [];
  const [known, kept] = [
    new Set(rowsOf(old).map((row) => before.statement(row))),
    new Set(rowsOf(now).map((row) => after.statement(row))),
  ];
  const fresh = [...kept].filter((statement) => statement && !known.has(statement));
  const freshWords = wordsOf(fresh.join("\n"));
  // A test may assert the same after each of its steps. A check of an error goes with its call.
  const isGone = (text: string) => !kept.has(text) || (fresh.length === 0 && !/\berr\b/.test(text));
  const missing = was.filter((row) => taken.has(row) && isGone(before.statement(row)));
  const unlike = (words: ReadonlySet<string>, share: number) =>
    missing.filter((row) => shareIn(before.statement(row), words) < share);

  let gone = fresh.some((statement) => statement.includes("(")) ? unlike(assertionWords, 0.6) : missing;
  if (fresh.some((statement) => isAssertion(statement) || OTHER_CHECK.test(statement))) {
    // A new check that is like none of the old ones replaces them all.
    gone = unlike(freshWords, REWRITTEN);
    if (gone.length === missing.length) return [];
  }
  // Outside a test, it counts only where the code around it stayed.
  return old.name
    ? gone
    : gone.filter(
        (row) => kept.has(before.nearestStatement(row - 1, -1)) && kept.has(before.nearestStatement(row + 1, 1)),
      );
}
