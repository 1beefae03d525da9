import { groupBy } from "#core/text/lists.ts";
import type { Finding } from "../kinds.ts";
import { added, type Change, type Elsewhere, few, isAboutCheck } from "./change.ts";
import { isProgram, type Setting } from "./read.ts";
import * as words from "./vocabulary.ts";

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
      const rule = words.EXCLUSIONS.find(({ path, roles }) => roles.includes(change.role) && path.test(setting.path));
      if (!rule || (rule.ofCheck && !isAboutCheck(change, setting))) return [];
      const list = setting.path.split(/[. ]/).find((key) => rule.path.test(key)) ?? setting.key;
      return itemsOf(change, setting)
        .filter((item) => rule.item?.test(item) ?? !words.ROUTINE.test(item))
        .map((item) => ({ setting, item, list, kind: rule.kind }));
    });
  const [gone, fresh] = [listed(change.gone), listed(change.fresh)];
  const old = new Set(gone.map(({ item }) => item));
  if (fresh.length <= gone.length || change.gone.length > gone.length + 8) return [];
  // What comes with this change was never checked.
  const inLists = new Set(fresh.map(({ setting }) => setting));
  const introduced = new Set(change.fresh.flatMap((setting) => (inLists.has(setting) ? [] : setting.value)));
  const grown = fresh.filter(({ item }) => !old.has(item) && !introduced.has(item) && !written.has(item));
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
