import type { Diagnosis } from "../operations/install/doctor.ts";
import { lines } from "../platform/text.ts";
import { table } from "./table.ts";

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
