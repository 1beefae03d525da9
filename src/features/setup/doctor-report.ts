import { table } from "#core/text/table.ts";
import { lines } from "#core/text/text.ts";
import type { Diagnosis } from "./doctor.ts";

export function renderDiagnoses(all: readonly Diagnosis[]): string {
  const rows = all.flatMap(({ state, name, detail, remedy }) => [
    [state, name, detail],
    ...(remedy ? [["", "", `→ ${remedy}`]] : []),
  ]);
  return lines(
    table(rows),
    all.some(({ state }) => state === "fail") ? "Next: mend what failed, and run this again." : "Handover is ready.",
  );
}
