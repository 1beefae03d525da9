import { shareIn, wordsOf } from "#core/source/likeness.ts";
import { commentBody } from "../comments.ts";
import type { Finding } from "../kinds.ts";
import { type Change, checksIn, type Elsewhere, few, isAboutCheck, removed } from "./change.ts";
import type { Setting } from "./read.ts";
import { MATRIX, PLATFORM, RUNS, SELECTS, STRICT_FLAGS } from "./vocabulary.ts";

const jobOf = ({ path }: Setting): string => /^(?:jobs\.)?[^.]*/.exec(path)?.[0] ?? "";

/** Tells whether a row is still there, as a comment. */
function commentedOut({ before, after, replaced }: Change): (setting: Setting) => boolean {
  const comments = new Set([...replaced.keys()].map((row) => commentBody(after.rows.comments[row] ?? "").trim()));
  return ({ row }) => comments.has(before.statement(row)) || comments.has(before.text(row));
}

const firstOf = (change: Change, lost: readonly Setting[]): Finding[] =>
  lost.slice(0, 1).map((setting) => removed(change, setting, `${few(lost.map(({ value }) => value))} dropped`));

/** A check that is gone, unless it moved, was replaced or went with its subject. */
export function checksDropped(change: Change, { arrived, deletesFiles }: Elsewhere): Finding[] {
  const isCommented = commentedOut(change);
  const remaining = new Set(change.is.flatMap((setting) => checksIn(change, setting)));
  const stillRun = new Set(change.is.flatMap((each) => checksIn(change, each).map((check) => jobOf(each) + check)));
  const paths = new Set(change.is.map(({ path }) => path));
  const newCommands = change.fresh.filter(
    ({ path }) => RUNS.test(path) || (change.role === "script" && !/dependencies|version/i.test(path)),
  );
  const unversioned = ({ value }: Setting) => value.replace(/@[\w.]+$/, "");
  const old = new Set(change.gone.map(unversioned));
  const isReplaced = newCommands.some(
    (setting) => !/^(?:@?echo|exit)\b/.test(setting.value) && !old.has(unversioned(setting)),
  );
  const known = new Set(change.gone.flatMap(({ value }) => value.split(/ ?(?:&&|;|\|\|) ?/)));
  const isShortened = newCommands.every(({ value }) => value.split(/ ?&& ?/).every((part) => known.has(part)));
  // Where a change only takes away, a job is lost even if another one runs the same command.
  const isOnlyLess = change.fresh.length === 0 && arrived.size === 0;
  const lost = change.gone.flatMap((setting) =>
    checksIn(change, setting)
      .filter((check) => {
        if (isCommented(setting)) return !isReplaced;
        const isWhole =
          change.role === "ci" ? !stillRun.has(jobOf(setting) + check) : change.after.language === "shell";
        if (isOnlyLess && isWhole) return !deletesFiles;
        const isOfScript = change.role === "script" && !(paths.has(setting.path) && newCommands.length > 0);
        if (remaining.has(check) || isOfScript || (isReplaced && !isShortened)) return false;
        return (
          !deletesFiles &&
          ((newCommands.length > 0 && isShortened) || shareIn(check.replace(/@\S+$/, ""), arrived) < 0.6)
        );
      })
      .map((value) => ({ ...setting, value })),
  );
  return firstOf(change, lost);
}

/** A change that only takes rules or folders from a tool's list of what it checks. */
export function rulesDropped(change: Change, { deletesFiles }: Elsewhere): Finding[] {
  if (deletesFiles || change.fresh.length > 0) return [];
  const paths = new Set(change.is.map(({ path }) => path));
  const lost = change.gone.filter(
    (setting) => SELECTS.test(setting.path) && paths.has(setting.path) && isAboutCheck(change, setting),
  );
  return firstOf(change, lost);
}

/** The last entry for a system, a browser or an implementation, or any that is kept as a comment. A version may be retired. */
export function platformsDropped(change: Change, { arrived }: Elsewhere): Finding[] {
  if (change.role !== "ci") return [];
  const isExcluded = ({ path }: Setting) => /exclude|allow_failures/.test(path);
  const inMatrix = (setting: Setting) => MATRIX.test(setting.path) && !isExcluded(setting);
  const platformsOf = ({ value }: Setting): string[] => value.toLowerCase().match(PLATFORM) ?? [];
  const isCommented = commentedOut(change);
  const jobs = new Set(change.is.map(jobOf));
  const left = new Set(
    change.is.filter(inMatrix).flatMap((each) => platformsOf(each).map((name) => jobOf(each) + name)),
  );
  const hasNewEntry = change.fresh.some(inMatrix);
  const isLast = (setting: Setting) =>
    platformsOf(setting).some((name) => !left.has(jobOf(setting) + name) && !arrived.has(name));
  const lost = change.gone.filter(
    (setting) =>
      inMatrix(setting) && (isCommented(setting) || (jobs.has(jobOf(setting)) && !hasNewEntry && isLast(setting))),
  );
  return firstOf(change, lost);
}

/** A strict flag that is gone from a command which stays, or is all that went. */
export function flagsDropped(change: Change): Finding[] {
  const flagsOf = ({ value }: Setting) => value.match(STRICT_FLAGS)?.map((flag) => flag.replace(" ", "")) ?? [];
  const kept = new Set(change.fresh.flatMap(flagsOf));
  const isAlone = change.gone.length + change.fresh.length === 1;
  return change.gone.flatMap((setting) => {
    const lost = flagsOf(setting).filter((flag) => !kept.has(flag));
    const isRest = ({ path, value }: Setting) => path === setting.path && shareIn(value, wordsOf(setting.value)) >= 0.8;
    return lost.length > 0 && (isAlone || change.fresh.some(isRest))
      ? removed(change, setting, `${few(lost)} dropped`)
      : [];
  });
}
