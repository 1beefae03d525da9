import type { Finding } from "../kinds.ts";
import { added, type Change, checksIn, few, isOff, isOn, scopeOf } from "./change.ts";
import * as words from "./vocabulary.ts";

/** A step, a job or an entry of a matrix that could fail before, and now can't or doesn't run. */
export function failuresAllowed(change: Change): Finding[] {
  const fresh = new Set(change.fresh);
  const old = change.is.filter((setting) => !fresh.has(setting));
  const checking = old.filter(
    (setting) =>
      checksIn(change, setting).length > 0 ||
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
    const spared = sparedBy(was, value);
    const hasOtherWay = change.fresh.some(
      (other) => other !== setting && (other.key === key || words.RUNS.test(other.path)) && other.value !== value,
    );
    return spared.length > 0 && !hasOtherWay
      ? added(change, setting, "check-dropped", `no longer runs on ${few(spared)}`)
      : [];
  });
}

/** The entries of a matrix that a condition now leaves out. */
function sparedBy(was: string | undefined, is: string): string[] {
  const terms = [...is.matchAll(/(?:matrix\.[\w.-]+|runner\.os) != ["']([^"']+)/g)];
  return terms.flatMap(([term, name = ""]) => (was?.includes(term) ? [] : name));
}
