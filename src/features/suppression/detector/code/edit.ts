import { type Hunk, hunksOf, keptRows, type Sides } from "#core/source/hunks.ts";
import type { Source } from "#core/source/source.ts";
import { likely } from "../judge.ts";
import type { Finding, Kind } from "../kinds.ts";

/** What a statement has before the call that does its work. Wrapping it often changes this part. */
const RECEIVER = /^(?:(?:if|return|await|try) |[\w$@.,:<>[\]{} ]{1,80}? :?= )+/;

/** A file that has both sides, and where each row of the new one came from. */
export class Edit {
  readonly before: Source;
  readonly after: Source;
  readonly hunks: readonly Hunk[];
  readonly #kept: ReadonlyMap<number, number>;
  readonly #reworded = new Map<number, number>();

  static of(file: Sides): Edit | undefined {
    return file.before && file.after && new Edit(file, file.before, file.after);
  }

  private constructor(file: Sides, before: Source, after: Source) {
    this.before = before;
    this.after = after;
    this.hunks = hunksOf(file);
    this.#kept = keptRows(file);
    for (const { removed, added } of this.hunks) {
      const gone = new Map(removed.map((row) => [gist(before, row), row]));
      for (const row of added) {
        const origin = gone.get(gist(after, row));
        if (origin !== undefined && /\w.*\w/.test(after.statement(row))) this.#reworded.set(row, origin);
      }
    }
  }

  isAdded(row: number): boolean {
    return !this.#kept.has(row);
  }

  /** The row on which the same statement stood before, if it did. */
  origin(row: number): number | undefined {
    return this.#kept.get(row) ?? this.#reworded.get(row);
  }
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
