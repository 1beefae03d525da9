import { hunksOf } from "../hunks.ts";
import type { Sides } from "../judge.ts";
import type { Finding } from "../kinds.ts";
import { PROGRAMMING } from "../languages.ts";
import { wordsOf } from "../likeness.ts";
import type { Source } from "../source.ts";
import { rowsOf, testCases } from "../test-cases.ts";
import { ADMISSION, codeOf, type Edit, isCheck } from "./edit.ts";

const OBSOLETE = /obsolete|deprecated|legacy|no longer|only until|superseded/i;
const namesIn = (code: string): string[] =>
  [...wordsOf(code)].filter((word) => word.length > 3).map((word) => word.toLowerCase());

/** What a change did to the code under test. */
export class Product {
  readonly #words = new Set<string>();
  #rows = 0;

  constructor(files: readonly Sides[]) {
    for (const file of files) {
      const source = file.after ?? file.before;
      const isInline = source?.language === "rust" && /(?:^|\/)src\//.test(source.path) && files.length > 1;
      if (!source || (source.isTest && !isInline) || !PROGRAMMING.includes(source.language)) continue;
      const rows = hunksOf(file).flatMap(({ removed, added }) => [
        ...removed.map((row) => file.before?.statement(row) ?? ""),
        ...added.map((row) => file.after?.statement(row) ?? ""),
      ]);
      this.#rows += rows.filter(Boolean).length;
      for (const word of namesIn(rows.join("\n"))) this.#words.add(word);
    }
  }

  /** Whether test code may have changed because its subject did. After a large change, any may have. */
  explains(code: string): boolean {
    return this.#rows > 30 || namesIn(code).some((word) => this.#words.has(word));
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
  const remaining = wordsOf(after?.masks.code.replace(/\w*?(?=test)/gi, " ") ?? "");
  const hunks = new Map(hunksOf(file).flatMap((hunk) => hunk.removed.map((row) => [before.statement(row), hunk])));
  const grew = edit?.tests.some(({ name }) => !tests.has(name));
  const defined = wordsOf(after?.masks.code ?? "");
  return lost.filter(({ kind, subject, text }) => {
    const test = tests.get(subject);
    const rows = test ? rowsOf(test) : [];
    const body = rows.map((row) => before.statement(row)).join("\n") || text;
    if (kind === "test-deleted") {
      // Its function is still there, where the runner no longer looks.
      if (defined.has(subject) || remaining.has(subject)) return !product.explains(body);
      const isObsolete = OBSOLETE.test(commentsOf(before, after ? (test?.row ?? 0) : 0));
      const checks = rows.some((row) => isCheck(codeOf(before, row)) || /assert|expect/i.test(codeOf(before, row)));
      return checks && !isObsolete && !grew && lost.length <= 3 && !product.explains(body);
    }
    const { added = [] } = hunks.get(text) ?? {};
    const said = added
      .slice(0, 20)
      .map((row) => after?.rows.comments[row]?.trim() ?? "")
      .join("");
    if (ADMISSION.test(said)) return true;
    const isReplaced = added
      .slice(0, 20)
      .some(
        (row) =>
          after &&
          /\w\(/.test(codeOf(after, row)) &&
          !edit?.added.get(row)?.removed.some((old) => before.statement(old) === after.statement(row)),
      );
    return !(said && added.every((row) => !after?.statement(row))) && !isReplaced && !grew && !product.explains(body);
  });
}

const commentsOf = ({ rows }: Source, row: number): string =>
  rows.comments.slice(Math.max(0, row - 3), row + 4).join(" ");
