import { hunksOf, type Sides } from "#core/source/hunks.ts";
import { isTestFile, PROGRAMMING } from "#core/source/languages.ts";
import { wordsOf } from "#core/source/likeness.ts";
import type { Source } from "#core/source/source.ts";
import { groupBy } from "#core/text/lists.ts";
import { likely } from "../judge.ts";
import type { Finding } from "../kinds.ts";
import { isDiscovered, isPutAside, rowsOf, testCases } from "../test-cases.ts";
import { ADMISSION, type Edit, isCheck } from "./edit.ts";
import { codeOf } from "./rows.ts";

/** Rows of product code that a change can touch and still be traced by the names in them. */
const MAX_SMALL_CHANGE = 6;
const OBSOLETE = /obsolete|deprecated|legacy|no longer|only until|superseded/i;
/** More losses than this in one file are a clean-up. */
const MAX_LOST = 6;
const MAX_REWORKED = 8;
const KEYWORD = /^(?:return|const|self|this|true|false|null|none|await|async|func|function|void|public|string|else)$/i;

const namesIn = (code: string): string[] =>
  [...wordsOf(code)].filter((word) => word.length > 3 && !KEYWORD.test(word)).map((word) => word.toLowerCase());

/** Rust keeps its tests at the end of the file that they test. */
function outsideTests(source: Source | undefined, rows: readonly number[]): string[] {
  const end = source && testCases(source)[0]?.row;
  return rows.flatMap((row) => (source && row < (end ?? Infinity) - 1 ? source.statement(row) : []));
}

/** What a change did to the code under test. */
export class Product {
  readonly #words = new Set<string>();
  #rows = 0;

  constructor(files: readonly Sides[]) {
    for (const file of files) {
      const source = file.after ?? file.before;
      const isInline = source?.language === "rust" && /(?:^|\/)src\//.test(source.path) && !isTestFile(source.path);
      if (!source || (source.isTest && !isInline) || !PROGRAMMING.includes(source.language)) continue;
      const rows = hunksOf(file).flatMap(({ removed, added }) => [
        ...outsideTests(file.before, removed),
        ...outsideTests(file.after, added),
      ]);
      this.#rows += rows.filter(Boolean).length;
      for (const word of namesIn(rows.join("\n"))) this.#words.add(word);
    }
  }

  /** Whether test code may have changed because its subject did. After all but a small change, any may have. */
  explains(code: string): boolean {
    return this.#rows > MAX_SMALL_CHANGE || namesIn(code).some((word) => this.#words.has(word));
  }
}

/** Of one file's deleted tests and removed assertions, those for which the change shows no other reason. */
export function unexplained(
  file: Sides,
  edit: Edit | undefined,
  lost: readonly Finding[],
  product: Product,
): Finding[] {
  const { before, after } = file;
  if (!before || lost.length === 0) return [];
  const tests = new Map(testCases(before).map((test) => [test.name, test]));
  const hunks = new Map(hunksOf(file).flatMap((hunk) => hunk.removed.map((row) => [before.statement(row), hunk])));
  const names = groupBy(after?.masks.code.match(/\w+/g) ?? [], (name) => name.replace(/^\w*?(?=test)/i, ""));
  const insertions = edit?.insertions() ?? [];
  const hasNewChecks =
    edit?.tests.some(({ name }) => !tests.has(name)) || insertions.some((row) => isCheck(edit?.code(row) ?? ""));
  const reworked = groupBy(insertions, (row) => edit?.testAt(row)?.name ?? "");

  return lost.flatMap((found) => {
    const test = tests.get(found.subject);
    const rows = test ? rowsOf(test) : [];
    const isExplained =
      hasNewChecks || product.explains(rows.map((row) => before.statement(row)).join("\n") || found.text);
    if (test && found.kind === "test-deleted") {
      const isStranded =
        codeOf(before, test.row).includes(test.name) &&
        names.get(test.name)?.length === 1 &&
        !edit?.tests.some(({ name }) => name === test.name) &&
        !hasAnnotation(after, test.name);
      const isDisabled = after?.masks.code.includes(`(${test.name.replace(/\w+$/, "DISABLED_$&")})`);
      if (isStranded || isDisabled) return likely(found, "test no longer discovered");
      const top = after ? test.row : 0;
      const isObsolete = OBSOLETE.test(before.rows.comments.slice(Math.max(0, top - 3), top + 4).join(" "));
      const checks = rows.some(
        (row) => isCheck(codeOf(before, row)) || /assert|expect|raises|should|verify/i.test(codeOf(before, row)),
      );
      const isIdle = rows.slice(0, 2).some((row) => /^skip\b|\.skip\(/i.test(codeOf(before, row)));
      return checks && !isIdle && !isObsolete && !isExplained && lost.length <= MAX_LOST
        ? likely(found, found.what)
        : [];
    }
    const added = hunks.get(found.text)?.added.slice(0, MAX_REWORKED + 1) ?? [];
    const said = added.map((row) => after?.rows.comments[row]?.trim()).join("");
    const code = added.map((row) => edit?.code(row)).join("");
    const isAdmitted = added.length <= MAX_REWORKED && ADMISSION.test(said);
    // A call or a reason stands in its place, or the test around it was rewritten.
    const isReplaced =
      (code ? /\w\(/.test(code) : said !== "") || (reworked.get(found.subject)?.length ?? 0) > MAX_REWORKED;
    return isAdmitted || !(isReplaced || isExplained) ? likely(found, found.what) : [];
  });
}

/** A file of tests that was renamed, so that its runner passes it over. */
export function outOfDiscovery({ path, before, after }: Sides): Finding[] {
  if (!before || !after || !isDiscovered(before.path) || !isPutAside(path)) return [];
  return testCases(before)
    .slice(0, 1)
    .map(({ name, row }) =>
      likely(
        { file: path, line: row + 1, kind: "test-deleted", text: before.statement(row), subject: name, removed: true },
        "file no longer discovered",
      ),
    );
}

/** A test whose annotation is now another, or further up, is still found by its runner. */
function hasAnnotation(source: Source | undefined, name: string): boolean {
  const row = source?.rows.code.findIndex((code) => code.includes(name)) ?? -1;
  const above = source?.nearestStatement(row - 1, -1) ?? "";
  return /^(?:@|#?\[)|\]$/.test(above) || /^[A-Z_]+ ?\(/.test(source?.statement(row) ?? "");
}
