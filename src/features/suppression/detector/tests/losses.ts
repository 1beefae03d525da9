import { changedRows, hunksOf, type Sides } from "#core/source/hunks.ts";
import { isTestFile, PROGRAMMING } from "#core/source/languages.ts";
import { wordsOf } from "#core/source/likeness.ts";
import type { Source } from "#core/source/source.ts";
import { likely } from "../judge.ts";
import type { Finding } from "../kinds.ts";
import { rowsOf, testCases } from "../test-cases.ts";
import { type Edit, isCheck } from "./edit.ts";

/** Rows of product code that a change can touch and still be traced by the names in them. */
const MAX_SMALL_CHANGE = 6;
/** More losses than this in one file are a clean-up. */
const MAX_LOST = 6;
const KEYWORD = /^(?:return|const|self|this|true|false|null|none|await|async|func|function|void|public|string|else)$/i;

const namesIn = (code: string): string[] =>
  [...wordsOf(code)].filter((word) => word.length > 3 && !KEYWORD.test(word)).map((word) => word.toLowerCase());

function productRows(source: Source | undefined, rows: readonly number[]): string[] {
  if (!source || !PROGRAMMING.includes(source.language)) return [];
  // Rust keeps its tests at the end of the file that they test.
  const isInline = source.language === "rust" && /(?:^|\/)src\//.test(source.path) && !isTestFile(source.path);
  const end = source.isTest && !isInline ? 0 : (testCases(source)[0]?.row ?? Infinity) - 1;
  return rows.flatMap((row) => (row < end && source.statement(row)) || []);
}

/** What a change did to the code under test. */
export interface Product {
  /** Whether test code may have changed because its subject did. After all but a small change, any may have. */
  explains(code: string): boolean;
}

export function productOf(files: readonly Sides[]): Product {
  const rows = files.flatMap((file) => [
    ...productRows(file.before, changedRows(file, "removed")),
    ...productRows(file.after, changedRows(file, "added")),
  ]);
  const words = new Set(namesIn(rows.join("\n")));
  return { explains: (code) => rows.length > MAX_SMALL_CHANGE || namesIn(code).some((word) => words.has(word)) };
}

/** Of one file's deleted tests and removed assertions, those for which the change shows no other reason. */
export function unexplained(
  file: Sides,
  edit: Edit | undefined,
  lost: readonly Finding[],
  product: Product,
): Finding[] {
  const { before } = file;
  if (!before || lost.length === 0) return [];
  const tests = new Map(testCases(before).map((test) => [test.name, test]));
  const hunks = new Map(hunksOf(file).flatMap((hunk) => hunk.removed.map((row) => [before.statement(row), hunk])));
  const hasNewChecks =
    edit?.tests.some(({ name }) => !tests.has(name)) ||
    edit?.insertions().some((row) => isCheck(edit?.code(row) ?? ""));

  if (hasNewChecks) return [];

  return lost.flatMap((found) => {
    const test = tests.get(found.subject);
    const body = test ? rowsOf(test).map((row) => before.statement(row)) : [found.text];
    if (product.explains(body.join("\n"))) return [];
    if (found.kind === "test-deleted") {
      const checks = body.some((code) => isCheck(code) || /assert|expect|raises|should|verify/i.test(code));
      return checks && lost.length <= MAX_LOST ? likely(found, found.what) : [];
    }
    const added = hunks.get(found.text)?.added ?? [];
    // A call or a reason stands in its place.
    const isReplaced = added.some((row) => /\w\(|^$/.test(edit?.code(row) ?? ""));
    return isReplaced && !added.some((row) => edit?.admits(row)) ? [] : likely(found, found.what);
  });
}
