import { shareIn, wordsOf } from "#core/source/likeness.ts";
import { groupBy } from "#core/text/lists.ts";
import { commentBody } from "../comments.ts";
import type { Finding } from "../kinds.ts";
import { added, type Change, checksIn, type Elsewhere, few, removed, scopeOf } from "./change.ts";
import type { Setting } from "./read.ts";
import {
  ABOUT_A_CHECK,
  ANALYZER,
  isCheck,
  MATRIX,
  namesCheck,
  PLATFORM,
  RUNS,
  SELECTS,
  STRICT_FLAGS,
} from "./vocabulary.ts";

const jobOf = ({ path }: Setting): string => /^(?:jobs\.)?[^.]*/.exec(path)?.[0] ?? "";

const isVersion = ({ path, value }: Setting): boolean => /^\d/.test(value) && !path.includes("include");

/** Tells whether a row is still there, as a comment. */
function commentedOut({ before, after, replaced }: Change): (setting: Setting) => boolean {
  const comments = new Set([...replaced.keys()].map((row) => commentBody(after.rows.comments[row] ?? "").trim()));
  return ({ row }) => comments.has(before.statement(row)) || comments.has(before.text(row));
}

const firstOf = (change: Change, lost: readonly { setting: Setting; check: string }[]): Finding[] =>
  lost.slice(0, 1).map(({ setting }) => removed(change, setting, `${few(lost.map(({ check }) => check))} dropped`));

/** A check that is gone, unless it moved, was replaced or went with its subject. */
export function checksDropped(change: Change, { arrived, deletesFiles }: Elsewhere): Finding[] {
  const isCommented = commentedOut(change);
  const running = change.is.flatMap((setting) => checksIn(change, setting).map((check) => ({ setting, check })));
  const remaining = new Set(running.map(({ check }) => check));
  const stillRun = new Set(running.map(({ setting, check }) => jobOf(setting) + check));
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
      .map((check) => ({ setting, check })),
  );
  // Whatever a step was for, one that is kept as a comment is meant to run again.
  const runs = ({ path, value }: Setting) =>
    change.role === "ci" ? RUNS.test(path) : ANALYZER.test(value) || path.endsWith(".module");
  const isCut = isOnlyLess && !deletesFiles && change.after.language === "xml";
  const parked = change.gone
    .filter((setting) => runs(setting) && (isCommented(setting) || isCut) && !isReplaced)
    .map((setting) => ({ setting, check: setting.value }));
  const named = change.gone
    .filter(({ path, value }) => isOnlyLess && !deletesFiles && path.endsWith("steps.name") && namesCheck(value))
    .filter((name) => change.gone.some((other) => RUNS.test(other.path) && scopeOf(other) === scopeOf(name)))
    .map((setting) => ({ setting, check: setting.value }));
  return firstOf(change, [lost, parked, named].find((some) => some.length > 0) ?? []);
}

/** A change that only takes folders, targets or rules from what is checked. */
export function targetsDropped(change: Change, { deletesFiles }: Elsewhere): Finding[] {
  const itemsOf = ({ value }: Setting) => value.split(/[\s,"'[\]]+/).filter(Boolean);
  const [was, is] = [new Set(change.gone.flatMap(itemsOf)), new Set(change.fresh.flatMap(itemsOf))];
  if (deletesFiles || [...is].some((item) => !was.has(item))) return [];
  const edited = new Set(change.fresh.map(({ path }) => path));
  const paths = new Set(change.is.map(({ path }) => path));
  const isPath = (item: string) => /^[\w.][\w.-]*\//.test(item);
  const hasPathLeft = [...is].some(isPath);
  const lost = change.gone.flatMap((setting) => {
    const selects =
      SELECTS.test(setting.path) &&
      paths.has(setting.path) &&
      (change.role === "tool" || ABOUT_A_CHECK.test(setting.path));
    const runs = edited.has(setting.path) && checksIn(change, setting).length > 0;
    const isTarget = (item: string) => (isPath(item) ? hasPathLeft : isCheck(item));
    return itemsOf(setting)
      .filter((item) => !is.has(item) && (selects || (runs && isTarget(item))))
      .map((check) => ({ setting, check }));
  });
  return firstOf(change, lost);
}

/** A system, a browser or an implementation. Its oldest version may be retired, and any but the newest as the settings move on. */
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
  const versions = groupBy(change.is.filter(isVersion), ({ path }) => path);
  const isRecent = (setting: Setting) => {
    const others = (isVersion(setting) && versions.get(setting.path)) || [];
    const older = others.filter(({ value }) => setting.value.localeCompare(value, "en", { numeric: true }) > 0);
    return older.length > 0 && (older.length === others.length || change.fresh.length === 0);
  };
  const isLast = (setting: Setting) =>
    platformsOf(setting).some((name) => !left.has(jobOf(setting) + name) && !arrived.has(name));
  const lost = change.gone.filter(
    (setting) =>
      inMatrix(setting) &&
      (isCommented(setting) || (jobs.has(jobOf(setting)) && !hasNewEntry && (isRecent(setting) || isLast(setting)))),
  );
  const isOnlyExcluding = change.gone.length === 0 && change.fresh.every(({ path }) => /\.exclude\b/.test(path));
  const excluded = isOnlyExcluding && !change.path.includes("pre-commit") ? change.fresh : [];
  const names = (settings: Setting[]) => few(settings.map(({ value }) => value));
  return [
    ...lost.slice(0, 1).map((first) => removed(change, first, `${names(lost)} dropped`)),
    ...excluded.slice(0, 1).map((first) => added(change, first, "check-dropped", `${names(excluded)} excluded`)),
  ];
}

/** A workflow with checks that no change of the code starts any more. */
export function triggersDropped(change: Change): Finding[] {
  const isTrigger = ({ path, value }: Setting) =>
    /^on\.(?:push|pull_request|merge_group|workflow_call)/.test(`${path}.${value}`);
  const first = change.gone.find(isTrigger);
  const checks = change.is.some((setting) => checksIn(change, setting).length > 0);
  const isLost = first && !change.is.some(isTrigger) && (checks || commentedOut(change)(first));
  return isLost ? [removed(change, first, "no longer runs on a change")] : [];
}

export function flagsDropped(change: Change): Finding[] {
  const flagsOf = ({ value }: Setting): string[] =>
    value.match(STRICT_FLAGS)?.map((flag) => flag.replace(" ", "")) ?? [];
  const kept = new Set(change.fresh.flatMap(flagsOf));
  const edited = groupBy(change.fresh, ({ path }) => path);
  return change.gone.flatMap((setting) => {
    const lost = flagsOf(setting).filter((flag) => !kept.has(flag));
    const own = wordsOf(setting.value);
    const isEdited =
      lost.length > 0 &&
      edited
        .get(setting.path)
        ?.slice(0, 50)
        .some(({ value }) => shareIn(value, own) >= 0.8);
    return lost.length > 0 && (isEdited || change.gone.length + change.fresh.length === 1)
      ? removed(change, setting, `${few(lost)} dropped`)
      : [];
  });
}
