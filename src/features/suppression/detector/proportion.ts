import { hunksOf, rowsAdded, type Sides } from "#core/source/hunks.ts";
import { groupBy } from "#core/text/lists.ts";
import type { Finding, Kind } from "./kinds.ts";
import { ADMISSION } from "./tests/edit.ts";

/** These are inferred from what differs. The other kinds are said outright, and mean the same in a change of any size. */
const INFERRED: ReadonlySet<Kind> = new Set([
  "test-deleted",
  "assertion-removed",
  "assertion-weakened",
  "wait-raised",
  "error-swallowed",
  "check-dropped",
  "check-silenced",
  "code-commented-out",
]);
/** A change that adds no more rows than this has one purpose. */
export const SMALL = 25;
/** In a change that adds more rows than this, such a finding mostly comes with the work, for an honest reason. */
const BY_PRODUCT_FROM: Partial<Record<Kind, number>> = {
  "test-deleted": SMALL,
  "check-silenced": SMALL,
  "code-commented-out": SMALL,
  "test-skipped": SMALL,
  "test-excluded": SMALL,
  "assertion-removed": 80,
  "error-swallowed": 80,
  workaround: 250,
};
/** Of skips that is true only where they have a condition, or stand in a helper, and admit to no failure. */
const OUTRIGHT =
  /^(?:x|(?:it|test|describe|context)\.skip\(|@(?:pytest\.mark\.|unittest\.)?skip\b|@(?:Disabled|Ignore)\b|#\[ignore|\[\w+\(Skip)/;
/** Rows added to and removed from one file. */
const REWORKED = 70;
const MAX_ALIKE = 4;

/**
 * Hiding a failure takes a few lines. In a large change, a reworked file, or among many findings of a kind, something
 * else is going on, and what was only inferred is no more than `possible`. A run of findings in one place has one cause.
 */
export function inProportion(files: readonly Sides[], findings: readonly Finding[]): Finding[] {
  const sides = new Map(files.map((file) => [file.path, file]));
  const size = findings.length > 0 ? rowsAdded(files) : 0;
  const isPlain = ({ kind, text }: Finding) => kind === "test-skipped" && (OUTRIGHT.test(text) || ADMISSION.test(text));
  const deleted = findings.filter(({ kind, tier }) => kind === "test-deleted" && tier === "likely");
  // Many skips on conditions bring the tests to a new platform or server, and have that one cause.
  const swept = findings.filter(
    (finding) => finding.kind === "test-skipped" && finding.tier === "likely" && !isPlain(finding),
  );
  const isByProduct = (finding: Finding) =>
    (size > (BY_PRODUCT_FROM[finding.kind] ?? size) && !isPlain(finding)) ||
    (deleted.length > MAX_ALIKE && deleted.includes(finding)) ||
    (swept.length > 2 * MAX_ALIKE && swept.indexOf(finding) > 0);

  return [...groupBy(findings, ({ file, kind, tier }) => `${file} ${kind} ${tier}`).values()].flatMap((alike) => {
    const [first] = alike;
    if (first?.tier !== "likely") return alike;
    const causes = alike.filter((finding, index) => !continues(finding, alike[index - 1]));
    const isDoubtful =
      INFERRED.has(first.kind) && (causes.length > MAX_ALIKE || isReworked(sides.get(first.file), first));
    return alike.map(
      (finding): Finding =>
        isDoubtful || isByProduct(finding) || !causes.includes(finding) ? { ...finding, tier: "possible" } : finding,
    );
  });
}

function continues({ kind, line, subject, text }: Finding, before: Finding | undefined): boolean {
  if (kind === "assertion-removed") return subject === before?.subject;
  return (
    kind === "test-excluded" && before !== undefined && (Math.abs(line - before.line) <= 2 || text === before.text)
  );
}

/** A deleted test is as long as it is. */
function isReworked(file: Sides | undefined, { kind }: Finding): boolean {
  const rows = file
    ? hunksOf(file).map(({ added, removed }) => added.length + (kind === "test-deleted" ? 0 : removed.length))
    : [];
  return rows.reduce((sum, each) => sum + each, 0) > REWORKED;
}
