import type { Finding } from "../kinds.ts";
import { added, type Change, few, isAboutCheck, isEdit, isOff, isOn, removed } from "./change.ts";
import { numbersOf } from "./limits.ts";
import type { Setting } from "./read.ts";
import * as words from "./vocabulary.ts";

export function switchesTurned(change: Change): Finding[] {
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
  const isStrict = (setting: Setting) =>
    (words.STRICT_SWITCH.test(setting.key) && isOn(setting.value)) || numbersOf(setting).some(({ way }) => way < 0);
  const lost = change.gone.filter((setting) => isStrict(setting) && !keys.has(setting.key));
  // With anything in its place, it may now come from a preset.
  const unset = change.fresh.length === 0 && change.gone.length === lost.length ? lost : [];
  return [...turned, ...unset.map((setting) => removed(change, setting, `${setting.key} dropped`))];
}

const OPTIONS = /(?:flags|opts|args?|env|params?|options?)$/i;

/** Flags that a command or a list of options did not have. */
export function flagsAdded(change: Change): Finding[] {
  const old = new Set(change.gone.flatMap(({ value }) => value.split(/[\s="']+/)));
  const isNew = (flag: string) => flag.split(/[\s="']+/).some((part) => part && !old.has(part));
  const checks = new Set(change.was.map(({ command }) => command));
  return change.fresh.flatMap((setting) => {
    const { row, key, value, command } = setting;
    const isOptions = (OPTIONS.test(key) || /FLAGS\b/.test(value)) && change.fresh.length < 5;
    if (!isOptions && !isEdit(change, row, `${key} ${value}`) && (command === value || !checks.has(command))) return [];
    const excluding = words.isCheck(command) ? [[words.EXCLUDING_FLAGS, "test-excluded"] as const] : [];
    return [...words.LENIENT_FLAGS, ...excluding].flatMap(([flags, kind]) => {
      const found = value.match(flags)?.filter((flag) => isNew(flag) && !words.ROUTINE.test(flag)) ?? [];
      return found.length > 0 ? added(change, setting, kind, `${few(found)} added`) : [];
    });
  });
}
