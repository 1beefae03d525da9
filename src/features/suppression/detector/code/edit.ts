import { type Hunk, hunksOf, keptRows, type Sides } from "#core/source/hunks.ts";
import type { Source } from "#core/source/source.ts";
import { likely } from "../judge.ts";
import type { Finding, Kind } from "../kinds.ts";

/** What a statement has before the call that does its work. Wrapping it often changes this part. */
const RECEIVER = /^(?:(?:if|return|await|try) |[\w$@.,:<>[\]{} ]{1,80}? :?= )+/;

/** A file that has both sides, and where each row of the new one came from. */
export interface Edit extends Required<Sides> {
  hunks: readonly Hunk[];
  isAdded(row: number): boolean;
  /** The row on which the same statement stood before, if it did. */
  origin(row: number): number | undefined;
}

export function editOf(file: Sides): Edit | undefined {
  const { path, before, after } = file;
  if (!before || !after) return undefined;
  const [hunks, kept] = [hunksOf(file), keptRows(file)];
  const origins = new Map(kept);
  for (const { removed, added } of hunks) {
    const gone = new Map(removed.map((row) => [gist(before, row), row]));
    for (const row of added) {
      const origin = gone.get(gist(after, row));
      if (origin !== undefined && /\w.*\w/.test(after.statement(row))) origins.set(row, origin);
    }
  }
  return { path, before, after, hunks, isAdded: (row) => !kept.has(row), origin: (row) => origins.get(row) };
}

function gist(source: Source, row: number): string {
  const statement = source
    .statement(row)
    .replace(/^try ?\{ ?(.*?) ?\}.*/, "$1")
    .replace(/ as any\b|;$/g, "");
  return (statement.includes("(") ? statement.replace(RECEIVER, "") : statement).replace(/[()]/g, "");
}

export function likelyAt(source: Source, row: number, kind: Kind, what: string, subjectRow = row): Finding {
  const subject = source.nearestStatement(subjectRow, 1);
  return likely({ file: source.path, line: row + 1, kind, text: source.text(row), subject }, what);
}
