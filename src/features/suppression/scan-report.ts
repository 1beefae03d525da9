import { table } from "#core/text/table.ts";
import { count, lines, listSome, present, shorten } from "#core/text/text.ts";
import { KINDS } from "./detector/kinds.ts";
import type { Scan } from "./scan.ts";

export function renderScan({ findings, tooLarge }: Scan, base = "HEAD"): string {
  const rows = findings.map(({ file, line, kind, tier, what, text, removed }) => [
    `${file}:${line}`,
    tier === "likely" ? kind : `${kind}?`,
    present(
      what !== KINDS[kind].toLowerCase() && shorten(what, 200),
      `${removed ? "was: " : ""}${shorten(text, 100)}`,
    ).join(": "),
  ]);
  return lines(
    table(rows),
    findings.some(({ tier }) => tier === "possible") && "A ? marks what is only possible.",
    tooLarge.length > 0 && `Too large to scan: ${listSome(tooLarge, 5)}.`,
    findings.length > 0
      ? `${count(findings.length, "suppression")} since ${base}. Next: fix each, or \`handover accept FILE:LINE --reason …\`.`
      : `No suppressions since ${base}.`,
  );
}
