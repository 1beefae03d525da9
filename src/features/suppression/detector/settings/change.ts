import { hunksOf, type Sides } from "#core/source/hunks.ts";
import { shareIn, withoutPartner, wordsOf } from "#core/source/likeness.ts";
import { Source } from "#core/source/source.ts";
import { likely } from "../judge.ts";
import type { Finding, Kind } from "../kinds.ts";
import { readSettings, type Setting } from "./read.ts";
import { ABOUT_A_CHECK, isCheck, ROLES, type Role, RUNS } from "./vocabulary.ts";

/** A file of settings that was there before a change. */
export interface Change extends Required<Sides> {
  role: Role;
  was: Setting[];
  is: Setting[];
  gone: Setting[];
  fresh: Setting[];
  /** The rows of a `[tool.…]` table that is new, and so never checked more. */
  setUp: ReadonlySet<number>;
  /** The rows that a row replaced, as one text. */
  replaced: ReadonlyMap<number, string>;
  /** Where a removed row would be now. */
  places: ReadonlyMap<number, number>;
}

/** What the whole change did, in all of its files. */
export interface Elsewhere {
  /** The words of what is new in settings and scripts. */
  arrived: ReadonlySet<string>;
  /** The words of what is new in other code. */
  written: ReadonlySet<string>;
  /** A check may have gone with its subject. */
  deletesFiles: boolean;
}

/** Larger files are data, and would hold up an edit. */
const MAX_CHARS = 200_000;

export function roleOf(path: string): Role | undefined {
  return ROLES.find(([name]) => name.test(path))?.[1];
}

export async function changeOf(file: Sides): Promise<Change | undefined> {
  const { path, before } = file;
  const role = roleOf(path);
  // A workflow that is deleted has lost all of its steps.
  const after = file.after ?? (role === "ci" ? Source.of(path, "") : undefined);
  if (!role || !before || !after || Math.max(size(before), size(after)) > MAX_CHARS) return undefined;
  const [was, is] = [await readSettings(before), await readSettings(after)];
  const [replaced, places] = [new Map<number, string>(), new Map<number, number>()];
  for (const { added, removed, at } of hunksOf(file)) {
    const text = removed.map((row) => before.statement(row)).join("\n");
    for (const row of added) replaced.set(row, text.slice(0, 4000));
    for (const row of removed) places.set(row, at);
  }
  const gone = new Set(was.filter(({ row }) => places.has(row)));
  const added = is.filter(({ row }) => replaced.has(row));
  const fresh = withoutPartner(added, gone, ({ path, value }) => `${path}=${value}`);
  const tools = new Set(was.map(toolOf));
  const setUp = new Set(
    fresh.flatMap((each) => (each.path.startsWith("tool.") && !tools.has(toolOf(each)) ? each.row : [])),
  );
  return { path, before, after, role, was, is, gone: [...gone], fresh, setUp, replaced, places };
}

const toolOf = ({ path }: Setting): string => path.split(".", 2).join(".");
const size = ({ masks }: Source): number => masks.code.length;

/** The checks that a setting runs. */
export function checksIn({ role }: Change, { path, value }: Setting): string[] {
  const isRun = RUNS.test(path) || (role === "script" && !/dependencies|require|PHONY/i.test(path));
  return isRun ? value.split(/ ?(?:&&|;|\|\|) ?/).filter(isCheck) : [];
}

export const isOn = (value = ""): boolean => /^(?:\$\{\{ ?)?(?:true|yes)\b/i.test(value);
export const isOff = (value = ""): boolean => /^(?:\$\{\{ ?)?(?:false|no|off)\b(?! ?\|)/i.test(value);
export const scopeOf = ({ scopes }: Setting): string => scopes.at(-1) ?? "";
export const isAboutCheck = ({ role }: Change, { path }: Setting): boolean =>
  role === "tool" || ABOUT_A_CHECK.test(path);

/** The row took the place of one that did much the same. */
export function isEdit({ replaced }: Change, row: number, command: string): boolean {
  const own = wordsOf(command);
  return (replaced.get(row) ?? "").split("\n").some((old) => /\w\w/.test(old) && shareIn(old, own) >= 0.6);
}

export function added({ path, after }: Change, { row, key }: Setting, kind: Kind, what: string): Finding {
  return likely({ file: path, line: row + 1, kind, text: after.text(row), subject: key || after.statement(row) }, what);
}

export function removed({ path, before, places }: Change, { row, key }: Setting, what: string): Finding {
  const [line, text] = [(places.get(row) ?? 0) + 1, before.statement(row)];
  return likely({ file: path, line, kind: "check-dropped", text, subject: key || text, removed: true }, what);
}

/** A few words for several things. */
export function few(names: readonly string[]): string {
  const [first = "", ...others] = new Set(names);
  const shown = first.length > 60 ? `${first.slice(0, 59)}…` : first;
  return others.length > 0 ? `${shown} and ${others.length} more` : shown;
}
