import { groupBy } from "#core/text/lists.ts";
import type { Finding } from "../kinds.ts";
import { added, type Change, checksIn, isAboutCheck, isEdit, scopeOf } from "./change.ts";
import type { Setting } from "./read.ts";
import * as words from "./vocabulary.ts";

const UNITS: Partial<Record<string, number>> = { ms: 0.001, m: 60, min: 60, h: 3600 };
const NUMBER = /(?<![\w.'"-])(\d[\d_]*(?:\.\d+)?)(ms|min|[smh%])?(?![\w.])/g;
const NAMED_NUMBER = /(?<![\w.-])([\w.-]+)(?:[ =]|: |:-)["']?(\d[\d.]*(?:ms|[smh])?)\b/g;

/** A setting's own number, which of several is the largest, and those that its command line names. */
export function numbersOf(setting: Setting) {
  const named = [...setting.value.matchAll(NAMED_NUMBER)].map(([, name = "", text = ""]) => ({ name, text }));
  const isOwn = !words.RUNS.test(setting.path) && !/^[~^<>=]|\d\.\d+\.\d/.test(setting.value);
  return [...named, ...(isOwn ? [{ name: setting.path, text: setting.value }] : [])].flatMap(({ name, text }) => {
    const key = name.split(".").findLast((part) => part !== "period" && part !== "count") ?? "";
    const limit = words.LIMITS.find((each) => each.name.test(each.way > 0 ? key : name));
    const [largest] = [...text.matchAll(NUMBER)]
      .map(([shown, digits = "", unit = ""]) => ({ shown, size: +digits.replaceAll("_", "") * (UNITS[unit] ?? 1) }))
      .sort((a, b) => b.size - a.size);
    return limit && largest ? { ...limit, ...largest, setting, label: name, id: `${setting.path} ${name}` } : [];
  });
}

export function limitsMoved(change: Change): Finding[] {
  const before = groupBy(change.gone.flatMap(numbersOf), ({ id }) => id);
  const checking = new Set(
    change.is.filter((setting) => checksIn(change, setting).length > 0).flatMap(({ scopes }) => scopes.slice(1)),
  );
  return change.fresh.flatMap(numbersOf).flatMap(({ setting, label, id, way, kind, fromZero, shown, size }) => {
    const runsCheck = words.isCheck(setting.command) || words.isCheck(setting.value);
    const isOwn = label === setting.path;
    const isOfCheck =
      runsCheck ||
      isAboutCheck(change, setting) ||
      (isOwn ? checking.has(scopeOf(setting)) : /test/i.test(label) || words.MATRIX.test(setting.path));
    const isOfRun =
      change.role === "ci" &&
      !/publish|release|deploy/i.test(change.path + label) &&
      (isOwn ? !/steps/.test(label) : /timeout/i.test(label));
    if (kind === "wait-raised" && !isOfCheck && !isOfRun) return [];
    const isFirst = fromZero && (runsCheck ? isEdit(change, setting.row, setting.value) : change.fresh.length < 4);
    const old = before.get(id)?.shift() ?? (isFirst && isOfCheck ? { shown: "0", size: 0 } : undefined);
    const name = isOwn ? setting.key : label.replace(/^-+/, "");
    return old && (size - old.size) * way > 0 ? added(change, setting, kind, `${name} ${old.shown} → ${shown}`) : [];
  });
}
