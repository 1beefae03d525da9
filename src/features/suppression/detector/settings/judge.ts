import { changedRows, type Sides } from "#core/source/hunks.ts";
import { wordsOf } from "#core/source/likeness.ts";
import { groupBy, uniqueBy } from "#core/text/lists.ts";
import { type Judge, likely } from "../judge.ts";
import type { Finding } from "../kinds.ts";
import { type Change, changeOf, type Elsewhere, isEdit, roleOf } from "./change.ts";
import { failuresAllowed } from "./conditions.ts";
import { checksDropped, flagsDropped, platformsDropped, rulesDropped } from "./dropped.ts";
import { exclusionsAdded } from "./exclusions.ts";
import { limitsMoved } from "./limits.ts";
import { flagsAdded, switchesTurned } from "./loosened.ts";
import { ENABLES } from "./vocabulary.ts";

const COMPARISONS: readonly ((change: Change, elsewhere: Elsewhere) => Finding[])[] = [
  failuresAllowed,
  switchesTurned,
  limitsMoved,
  exclusionsAdded,
  flagsAdded,
  flagsDropped,
  checksDropped,
  rulesDropped,
  platformsDropped,
];

/** CI, build, test-runner and lint settings, and scripts. A file that is new never checked more. */
export const judgeSettings: Judge = async (files, marked) => {
  const markedIn = groupBy(marked, ({ file }) => file);
  const findings: Finding[][] = [];
  let elsewhere: Elsewhere | undefined;
  for (const file of files) {
    const change = await changeOf(file);
    const own = markedIn.get(file.path) ?? [];
    if (change) {
      elsewhere ??= elsewhereIn(files);
      // A workflow that is deleted with others, or as other settings arrive, has mostly moved.
      if (!file.after && (elsewhere.arrived.size > 0 || files.some((other) => other !== file && !other.after)))
        continue;
      findings.push(
        judgeChange(change, elsewhere, own).filter(({ line, removed }) => removed || !change.setUp.has(line - 1)),
      );
    } else if (file.after && (file.before || file.after.language === "list"))
      findings.push(promote(own.filter(({ kind }) => kind === "test-excluded")));
  }
  return findings.flat();
};

function judgeChange(change: Change, elsewhere: Elsewhere, marked: readonly Finding[]): Finding[] {
  // The same edit in several jobs has one cause.
  const compared = uniqueBy(
    COMPARISONS.flatMap((compare) => compare(change, elsewhere)),
    ({ what }) => what,
  );
  const kinds = new Set(compared.map(({ kind }) => kind));
  const found = [...compared, ...promote(marked.filter((each) => !kinds.has(each.kind) && weakens(change, each)))];
  // The exceptions that come with a new rule were never checked by it.
  const isTightened = change.fresh.some(({ path, value }) => ENABLES.test(path) || value === "error");
  return isTightened ? found.filter(({ kind }) => kind !== "check-silenced") : found;
}

const promote = (findings: Finding[]): Finding[] => findings.map((found) => likely(found, found.what));

/** A known spelling counts where it changed a check that was there. */
function weakens(change: Change, { kind, line, text, removed }: Finding): boolean {
  const isSmall = change.fresh.length < 5;
  const isSetting = change.role === "tool" || change.role === "build";
  const isDirective = Boolean(change.after.rows.comments[line - 1]?.trim()) && !change.after.statement(line - 1);
  // `exclusionsAdded` has weighed the lists of an XML file.
  if (kind === "check-silenced")
    return isSetting && isSmall && change.replaced.has(line - 1) && !isDirective && !text.includes("NoWarn");
  if (kind !== "cannot-fail" && kind !== "test-excluded") return false;
  if (removed) return isSmall;
  if (isSetting) return isSmall || isEdit(change, line - 1, text);
  // `failuresAllowed` knows what these keys apply to.
  if (/^(?:- )?[\w-]+:(?: (?:true|false))?(?: #.*)?$/.test(text)) return false;
  return (
    isEdit(change, line - 1, text) ||
    (isSmall && /^(?:--|set \+e|\.IGNORE)/.test(text) && !change.after.masks.strings.includes("$?"))
  );
}

function elsewhereIn(files: readonly Sides[]): Elsewhere {
  const newWords = (some: readonly Sides[]) =>
    wordsOf(some.flatMap((file) => changedRows(file, "added").map((row) => file.after?.statement(row))).join("\n"));
  return {
    arrived: newWords(files.filter(({ path }) => roleOf(path))),
    written: newWords(files.filter(({ path }) => !roleOf(path))),
    deletesFiles: files.some(
      ({ path, before, after }) => before && (after ? before.path !== path : roleOf(path) !== "ci"),
    ),
  };
}
