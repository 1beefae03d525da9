import { changedRows, type Hunk, hunksOf, rowsAdded, type Sides } from "#core/source/hunks.ts";
import { PROGRAMMING } from "#core/source/languages.ts";
import { groupBy, uniqueBy } from "#core/text/lists.ts";
import { fold } from "#core/text/text.ts";
import type { Finding, Kind } from "./kinds.ts";
import { SIZES } from "./sizes.ts";
import { isGate } from "./tests/edit.ts";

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
const BY_PRODUCT_FROM: Partial<Record<Kind, number>> = {
  "check-silenced": SIZES.small,
  "code-commented-out": SIZES.small,
  "test-excluded": SIZES.small,
  "assertion-removed": SIZES.feature,
  "error-swallowed": SIZES.feature,
  workaround: SIZES.large,
};
/** Rows added to and removed from one file. */
const REWORKED = 70;
const MAX_ALIKE = 4;

/**
 * In a large change, a reworked file, or among many findings of a kind, something else is going on, and what was only
 * inferred is no more than `possible`. A run of findings in one place has one cause.
 */
export function inProportion(files: readonly Sides[], findings: readonly Finding[]): Finding[] {
  const causes = uniqueBy(findings, placeOf);
  const sides = new Map(files.map((file) => [file.path, file]));
  const isByProduct = byProductsIn(files, causes);
  return [...groupBy(causes, ({ file, kind }) => `${file} ${kind}`).values()].flatMap((alike) => {
    const [first] = alike;
    const file = first && sides.get(first.file);
    const firsts = alike.filter((finding, index) => !continues(file, finding, alike[index - 1]));
    const isDoubtful = first && INFERRED.has(first.kind) && (firsts.length > MAX_ALIKE || isReworked(file, first));
    const kept = new Set(isDoubtful ? [] : firsts.filter((finding) => !isByProduct(finding, file)));
    return alike.map((finding): Finding => (kept.has(finding) ? finding : { ...finding, tier: "possible" }));
  });
}

const placeOf = ({ file, line, kind, text }: Finding): string => [file, line, kind, text].join("\n");
const isProgram = ({ after }: Sides): boolean => !!after && PROGRAMMING.includes(after.language);

function byProductsIn(
  files: readonly Sides[],
  findings: readonly Finding[],
): (finding: Finding, file?: Sides) => boolean {
  if (findings.length === 0) return () => false;
  const size = rowsAdded(files);
  const subject = rowsAdded(files.filter((file) => isProgram(file) && !file.after?.isTest));
  const deleted = findings.filter(({ kind }) => kind === "test-deleted");
  const followsSubject = subject > SIZES.subject || size > SIZES.gated;
  const isClearOut = deleted.length >= MAX_ALIKE || files.filter(({ before, after }) => before && !after).length > 1;
  return (finding, file) => {
    const { kind, removed, text } = finding;
    if (isGate(finding)) return followsSubject;
    if (kind === "test-deleted" && isClearOut) return true;
    if (removed && kind !== "check-dropped") return size > SIZES.moved;
    if (removed)
      return size > SIZES.small && !file?.after?.rows.comments.some((comment) => fold(comment).includes(text));
    // A long list of exclusions is no sign of other work.
    const own = file && !isProgram(file) ? rowsAdded([file]) : 0;
    return size - own > (BY_PRODUCT_FROM[kind] ?? size);
  };
}

function continues(file: Sides | undefined, { kind, line, subject, text }: Finding, before?: Finding): boolean {
  if (!file || !before) return false;
  if (kind === "test-excluded") return Math.abs(line - before.line) <= 2 || text === before.text;
  const hasBoth = ({ added }: Hunk) => added.includes(line - 1) && added.includes(before.line - 1);
  return kind === "assertion-removed" && (subject === before.subject || hunksOf(file).some(hasBoth));
}

/** A test or a job that is gone is as long as it is. */
function isReworked(file: Sides | undefined, { kind, removed }: Finding): boolean {
  if (!file) return false;
  const added = rowsAdded([file]);
  const isWhole = kind === "test-deleted" || kind === "check-dropped" || (!removed && added === 0);
  const gone = isWhole ? 0 : changedRows(file, "removed").length;
  return added + gone > REWORKED;
}
