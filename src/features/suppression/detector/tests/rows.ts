import type { Source } from "#core/source/source.ts";
import { ANNOTATION, rowsOf, type TestCase } from "../test-cases.ts";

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

/** A test's rows, and those of its annotations. */
export function annotatedRows(source: Source, test: TestCase): number[] {
  let row = test.row;
  for (let at = row - 1; at >= 0 && at > row - 30; at--) {
    const code = codeOf(source, at);
    if (source.indent(at) > source.indent(test.row) || /^(?:[)\]]+)?$/.test(code)) continue;
    if (!ANNOTATION.test(code)) break;
    row = at;
  }
  return rowsOf({ ...test, row });
}
