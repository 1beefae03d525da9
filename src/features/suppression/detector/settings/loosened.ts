import { shareIn, wordsOf } from "#core/source/likeness.ts";
import { groupBy } from "#core/text/lists.ts";
import type { Finding } from "../kinds.ts";
import { ROUTINE } from "../lists.ts";
import { added, type Change, checksIn, type Elsewhere, few, removed } from "./change.ts";
import { isProgram, type Setting } from "./read.ts";
import * as words from "./vocabulary.ts";

const isOn = (value = ""): boolean => /^(?:\$\{\{ ?)?(?:true|yes)\b/i.test(value);
const isOff = (value = ""): boolean => /^(?:\$\{\{ ?)?(?:false|no|off)\b(?! ?\|)/i.test(value);
const scopeOf = ({ scopes }: Setting): string => scopes.at(-1) ?? "";
const isAboutCheck = ({ role }: Change, { path }: Setting): boolean =>
  role === "tool" || role === "results" || words.ABOUT_A_CHECK.test(path);

/** The row took the place of one that did much the same. */
export function isEdit({ replaced }: Change, row: number, command: string): boolean {
  const own = wordsOf(command);
  return (replaced.get(row) ?? "").split("\n").some((old) => /\w\w/.test(old) && shareIn(old, own) >= 0.6);
}

/** A step, a job or an entry of a matrix that could fail before, and now can't or doesn't run. */
export function failuresAllowed(change: Change): Finding[] {
  const fresh = new Set(change.fresh);
  const old = change.is.filter((setting) => !fresh.has(setting));
  const checking = old.filter(
    (setting) =>
      checksIn(change, setting).length > 0 ||
      /^(?:runs-on|stage)$/.test(setting.key) ||
      (setting.key === "name" && words.isCheck(setting.value.toLowerCase())) ||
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
        : /==|\b(?:eq|contains|startsWith)\(/.test(value) && (!was || isOff(was));
      return isAllowed ? added(change, setting, "cannot-fail", "failure allowed") : [];
    }
    if (change.role !== "ci" || !/^(?:if|condition)$/.test(key)) return [];
    if (isOff(value) || /&& false\b/.test(value)) return added(change, setting, "check-dropped", "no longer runs");
    const what = narrowing(was, value);
    const hasOtherWay = change.fresh.some(
      (other) => other.value.includes(value.replace("!=", "==")) && other !== setting,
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
  const isShortened =
    terms(was, " || ").length > terms(is, " || ").length && terms(is, " || ").every((term) => was?.includes(term));
  return isShortened ? "runs less often" : undefined;
}

export function switchesTurned(change: Change): Finding[] {
  if (change.role === "results") return [];
  const before = new Map(change.gone.map(({ path, value }) => [path, value]));
  const keys = new Set(change.is.map(({ key }) => key));
  const severity = (value = "") => words.SEVERITIES.findIndex((level) => level.test(value));
  const turned = change.fresh.flatMap((setting) => {
    const { path, key, value } = setting;
    const was = before.get(path);
    const isLower =
      (words.STRICT_SWITCH.test(key) && isOff(value) && isOn(was)) ||
      (words.CHECKING_SWITCH.test(key) && isOff(value) && !isOff(was) && change.fresh.length < 3) ||
      (words.LENIENT_SWITCH.test(key) && isOn(value) && !isOn(was) && change.fresh.length < 5) ||
      (isAboutCheck(change, setting) && severity(value) !== -1 && severity(value) < severity(was));
    return isLower ? added(change, setting, "check-silenced", `${key} ${was ?? "unset"} → ${value}`) : [];
  });
  const lost = change.gone.filter(({ key, value }) => words.STRICT_SWITCH.test(key) && isOn(value) && !keys.has(key));
  // With anything in its place, it may now come from a preset.
  const unset = change.fresh.length === 0 && change.gone.length === lost.length ? lost : [];
  return [...turned, ...unset.map((setting) => removed(change, setting, `${setting.key} dropped`))];
}

const UNITS: Partial<Record<string, number>> = { ms: 0.001, m: 60, min: 60, h: 3600 };
const NUMBER = /(?<![\w.'"-])(\d[\d_]*(?:\.\d+)?)(ms|min|[smh%])?(?![\w.])/g;
const NAMED_NUMBER = /(?<![\w.-])([\w.-]+)(?:[ =]|: |:-)["']?(\d[\d.]*(?:ms|[smh])?)\b/g;

/** A setting's own number, which of several is the largest, and those that its command line names. */
function numbersOf(setting: Setting) {
  const named = [...setting.value.matchAll(NAMED_NUMBER)].map(([, name = "", text = ""]) => ({ name, text }));
  const isOwn = !words.RUNS.test(setting.path) && !/^[~^<>=]|\d\.\d+\.\d/.test(setting.value);
  return [...named, ...(isOwn ? [{ name: setting.path, text: setting.value }] : [])].flatMap(({ name, text }) => {
    const key = /([^.]*?)(?:\.period)?$/.exec(name)?.[1] ?? "";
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
  const commands = new Set(change.gone.map(({ value }) => value));
  const wrapped = new Set(change.fresh.filter(({ value }) => commands.has(value)).map(scopeOf));
  return change.fresh.flatMap(numbersOf).flatMap(({ setting, label, id, way, kind, fromZero, shown, size }) => {
    const runsCheck = words.isCheck(setting.command);
    const isOwn = label === setting.path;
    const isOfCheck =
      runsCheck ||
      (isOwn
        ? isAboutCheck(change, setting) || checking.has(scopeOf(setting))
        : /test/i.test(label) || words.MATRIX.test(setting.path));
    if (kind === "wait-raised" && !isOfCheck && !(isOwn && change.role === "ci" && !/steps/.test(label))) return [];
    const isFirst =
      fromZero &&
      (runsCheck
        ? isEdit(change, setting.row, setting.value)
        : change.fresh.length < 4 || wrapped.has(scopeOf(setting)));
    const old = before.get(id)?.shift() ?? (isFirst && isOfCheck ? { shown: "0", size: 0 } : undefined);
    const name = isOwn ? setting.key : label.replace(/^-+/, "");
    // A runner has a limit of its own, so that a flag is only given for a longer one.
    const isGiven = !old && /^-+[\w.-]*timeout$/.test(label) && runsCheck && isEdit(change, setting.row, setting.value);
    if (isGiven && !change.replaced.get(setting.row)?.includes("imeout"))
      return added(change, setting, kind, `${name} ${shown} added`);
    return old && (size - old.size) * way > 0 ? added(change, setting, kind, `${name} ${old.shown} → ${shown}`) : [];
  });
}

function itemsOf({ before }: Change, { path, value }: Setting): string[] {
  if (/filterwarnings|allow_failures/.test(path)) return [value];
  if (value === "true" && path.endsWith(".skip")) return [path.replace(/(?:\.configuration)?\.skip$/, "")];
  const quoted = value.match(/"[^"]+"|'[^']+'/g)?.map((item) => item.slice(1, -1));
  const items = isProgram(before) || value.startsWith("[") ? (quoted ?? []) : value.split(/[|,;]/);
  return items
    .map((item) => item.replace(/^[\s(]+|[\s)]+$/g, ""))
    .filter((item) => /^(?!\$\(|true$|false$).*\w/i.test(item));
}

/** One finding for each list that has more than it had. An item that takes another's place was renamed. */
export function exclusionsAdded(change: Change, { written }: Elsewhere): Finding[] {
  const listed = (settings: Setting[]) =>
    settings.flatMap((setting) => {
      const name = change.role === "results" ? `${change.path.replace(/.*\//, "")}.${setting.path}` : setting.path;
      const rule = words.EXCLUSIONS.find(({ path, roles }) => roles.includes(change.role) && path.test(name));
      if (!rule || (rule.ofCheck && !isAboutCheck(change, setting))) return [];
      const list = setting.path.split(/[. ]/).find((key) => rule.path.test(key)) ?? setting.key;
      return itemsOf(change, setting)
        .filter((item) => rule.item?.test(item) ?? !ROUTINE.test(item))
        .map((item) => ({ setting, item, list, kind: rule.kind }));
    });
  const [gone, fresh] = [listed(change.gone), listed(change.fresh)];
  const old = new Set(gone.map(({ item }) => item));
  if (fresh.length <= gone.length || change.gone.length > gone.length + 8) return [];
  // What comes with this change was never checked.
  const inLists = new Set(fresh.map(({ setting }) => setting));
  const introduced = new Set(change.fresh.flatMap((setting) => (inLists.has(setting) ? [] : setting.value)));
  const isTightened = introduced.has("error");
  const grown = fresh.filter(
    ({ item }) => !isTightened && !old.has(item) && !introduced.has(item) && !written.has(item),
  );
  return [...groupBy(grown, ({ list }) => list).values()].flatMap((items) =>
    items.slice(0, 1).map(({ setting, list, kind }) => {
      const isTests =
        /test|spec/i.test(change.path.replace(/.*\//, "") + setting.path) &&
        !/cover|warn|lint|ruff/i.test(setting.path);
      const what = `${few(items.map(({ item }) => item))} added to ${list}`;
      return added(change, setting, kind === "check-silenced" && isTests ? "test-excluded" : kind, what);
    }),
  );
}

/** Flags that a command or a list of options did not have. */
export function flagsAdded(change: Change): Finding[] {
  const old = new Set(change.gone.flatMap(({ value }) => value.split(/[\s="']+/)));
  const others = change.fresh.filter(({ value }) => words.isCheck(value) && !value.match(words.EXCLUDING_FLAGS));
  const runApart = new Set(others.flatMap(({ value }) => value.split(" ")));
  const isNew = (flag: string) =>
    flag.split(/[\s="']+/).some((part) => part && !old.has(part)) && !runApart.has(flag.split(/[ =]/)[1] ?? "");
  const checks = new Set(change.was.map(({ command }) => command));
  return change.fresh.flatMap((setting) => {
    const { row, key, value, command } = setting;
    const isOptions = /(?:flags|opts|args|env)$/i.test(key) && change.fresh.length < 5;
    if (!isOptions && !isEdit(change, row, `${key} ${value}`) && (command === value || !checks.has(command))) return [];
    const [first = "", second] = value.split(" || ");
    if (second && words.isCheck(first) && second.startsWith(first) && !change.replaced.get(row)?.includes("||"))
      return added(change, setting, "wait-raised", "run again when it fails");
    const excluding = words.isCheck(command) ? [[words.EXCLUDING_FLAGS, "test-excluded"] as const] : [];
    return [...words.LENIENT_FLAGS, ...excluding].flatMap(([flags, kind]) => {
      const found = value.match(flags)?.filter((flag) => isNew(flag) && !ROUTINE.test(flag)) ?? [];
      return found.length > 0 ? added(change, setting, kind, `${few(found)} added`) : [];
    });
  });
}
