import type { Scan } from "../operations/suppressions/scan.ts";
import { count, lines, listSome, shorten } from "../platform/text.ts";
import { table } from "./table.ts";

export function renderScan({ findings, tooLarge }: Scan, base = "HEAD"): string {
  const rows = findings.map(({ file, line, kind, text, removed }) => [
    `${file}:${line}`,
    kind,
    `${removed ? "was: " : ""}${shorten(text, 100)}`,
  ]);
  return lines(
    table(rows),
    tooLarge.length > 0 && `Too large to scan: ${listSome(tooLarge, 5)}.`,
    findings.length > 0
      ? `${count(findings.length, "suppression")} since ${base}. Next: fix each, or \`handover accept FILE:LINE --reason …\`.`
      : `No suppressions since ${base}.`,
  );
}
