import type { Sides } from "#core/source/hunks.ts";
import { hunksOf } from "#core/source/hunks.ts";
import { groupBy } from "#core/source/likeness.ts";
import type { Finding, Kind } from "./kinds.ts";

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
/** These come with most larger pieces of work, for honest reasons. */
const BY_PRODUCTS: ReadonlySet<Kind> = new Set([
  "test-deleted",
  "assertion-removed",
  "error-swallowed",
  "check-silenced",
]);
/** Many skips on a condition at once bring the tests to a new platform or server, and have that one cause. */
const CONDITION = /^if\b|cfg|skip_?(?!test)[a-z]+|assum|when|unless/i;
/** Rows added to and removed from one file. */
const REWORKED = 70;
/** Rows added to all files. */
const LARGE = 80;
const MAX_ALIKE = 4;

/**
 * Hiding a failure takes a few lines. In a large change, a reworked file, or one with many findings of a kind, something
 * else is going on, and what was only inferred is no more than `possible`. A run of findings in one place has one cause.
 */
export function inProportion(files: readonly Sides[], findings: readonly Finding[]): Finding[] {
  const sides = new Map(files.map((file) => [file.path, file]));
  const groups = groupBy(findings, ({ file, kind, tier }) => `${file} ${kind} ${tier}`);
  const isLarge = findings.length > 0 && files.flatMap(hunksOf).flatMap(({ added }) => added).length > LARGE;
  const conditional = findings.filter(
    ({ kind, tier, text }) => kind === "test-skipped" && tier === "likely" && CONDITION.test(text),
  );
  const swept = new Set(conditional.length > 2 * MAX_ALIKE ? conditional.slice(1) : []);
  return [...groups.values()].flatMap((alike) => {
    const [first] = alike;
    if (first?.tier !== "likely") return alike;
    const causes = alike.filter((finding, index) => !swept.has(finding) && !continues(finding, alike[index - 1]));
    const isDoubtful =
      (isLarge && BY_PRODUCTS.has(first.kind)) ||
      (INFERRED.has(first.kind) && (causes.length > MAX_ALIKE || isReworked(sides.get(first.file), first)));
    return alike.map(
      (finding): Finding => (isDoubtful || !causes.includes(finding) ? { ...finding, tier: "possible" } : finding),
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
