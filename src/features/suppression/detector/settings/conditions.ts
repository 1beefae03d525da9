import type { Finding } from "../kinds.ts";
import { added, type Change, checksIn, few, isOff, isOn, scopeOf } from "./change.ts";
import * as words from "./vocabulary.ts";

/** With these, a step runs also after a failure, or only in the project's own repository. */
const ROUTINE_CONDITION = /always\(|cancelled\(|failure\(|(?<!== )github\.repository/;

/** A step, a job or an entry of a matrix that could fail before, and now can't or doesn't run. */
export function failuresAllowed(change: Change): Finding[] {
  const fresh = new Set(change.fresh);
  const old = change.is.filter((setting) => !fresh.has(setting));
  const checks = new Set(old.filter((setting) => checksIn(change, setting).length > 0));
  const aroundChecks = new Set([...checks].flatMap(({ scopes }) => scopes));
  const checking = old.filter(
    (setting) =>
      checks.has(setting) ||
      /^(?:runs-on|stage)$/.test(setting.key) ||
      (setting.key === "name" && words.namesCheck(setting.value)) ||
      (words.RUNS.test(setting.path) && /^(?:make|.* build)\b/.test(setting.value)),
  );
  const scopes = new Set(checking.flatMap(({ scopes }) => scopes));
  const known = new Set(old.map(scopeOf));
  const before = new Map(change.gone.map(({ path, value }) => [path, value]));
  return change.fresh.flatMap((setting) => {
    const { path, key, value } = setting;
    const isOld = change.role === "ci" && !words.MATRIX.test(path) ? scopes : known;
    if (!isOld.has(scopeOf(setting))) return [];
    const was = before.get(path);
    if (words.ALLOWS_FAILURE.test(key) && (key !== "experimental" || words.MATRIX.test(path))) {
      const isAllowed = isOn(value)
        ? !isOn(was)
        : /==|\b(?:eq|contains|startsWith)\(|matrix\./.test(value) && (!was || isOff(was));
      // An entry of a matrix with other new values is another entry.
      const isNewEntry =
        words.MATRIX.test(path) &&
        change.fresh.some((other) => other !== setting && scopeOf(other) === scopeOf(setting));
      // A step that asks the matrix may fail only in the entries that say so, which are judged themselves.
      const isForNewEntry = value.includes("matrix.") && change.fresh.some((other) => words.MATRIX.test(other.path));
      return isAllowed && !isNewEntry && !isForNewEntry ? added(change, setting, "cannot-fail", "failure allowed") : [];
    }
    if (change.role !== "ci" || !/^(?:if|condition)$/.test(key)) return [];
    if (isOff(value) || /&& false\b/.test(value)) return added(change, setting, "check-dropped", "no longer runs");
    const isGate =
      !was &&
      !ROUTINE_CONDITION.test(value) &&
      aroundChecks.has(scopeOf(setting)) &&
      change.fresh.every((other) => other.key === key);
    const what = narrowing(was, value) ?? (isGate ? "runs only on a condition" : undefined);
    const hasOtherWay = change.fresh.some(
      (other) => other !== setting && (other.key === key || words.RUNS.test(other.path)) && other.value !== value,
    );
    return what && !hasOtherWay ? added(change, setting, "check-dropped", what) : [];
  });
}

/** What a check's condition now leaves out. */
function narrowing(was: string | undefined, is: string): string | undefined {
  const terms = (condition = "", joint: string) => condition.replace(/^\$\{\{ ?| ?\}\}$/g, "").split(joint);
  const spared = terms(is, " && ").flatMap((term) =>
    was?.includes(term) ? [] : (/(?:matrix\.[\w.-]+|runner\.os) != ["']([^"']+)/.exec(term)?.[1] ?? []),
  );
  const isExtended = !was || terms(was, " && ").every((term) => is.includes(term));
  if (spared.length > 0 && isExtended) return `no longer runs on ${few(spared)}`;
  if (!was && /\bmatrix\.|runner\.os/.test(is)) return "runs on only some of the matrix";
  const isShortened =
    terms(was, " || ").length > terms(is, " || ").length && terms(is, " || ").every((term) => was?.includes(term));
  return isShortened ? "runs less often" : undefined;
}
