import { fold, printable } from "./text.ts";
import { widthOf } from "./width.ts";

/** Columns aligned by their width on screen. The last is not padded, so free text belongs there. */
export function table(source: readonly (readonly string[])[], rightAligned: readonly number[] = []): string {
  const rows = source.map((row) => row.map((cell) => fold(printable(cell))));
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((max, row) => Math.max(max, widthOf(row[column] ?? "")), 0),
  );
  const pad = (cell: string, column: number) => {
    const gap = " ".repeat((widths[column] ?? 0) - widthOf(cell));
    return rightAligned.includes(column) ? gap + cell : cell + gap;
  };
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}
