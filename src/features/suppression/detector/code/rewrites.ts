import type { Hunk } from "#core/source/hunks.ts";
import type { Source } from "#core/source/source.ts";
import type { Finding } from "../kinds.ts";
import { type Edit, likelyAt } from "./edit.ts";
import { isQuiet, LOGS, RAISES } from "./handlers.ts";

/** A call that passed its error on in the first way, and drops it in the second. */
const DISCARDS: readonly { path: RegExp; passed: RegExp; dropped: RegExp }[] = [
  {
    path: /\.rs$/,
    passed: /[)t]\?|\.(?:unwrap|expect)\(/,
    dropped: /\.ok\(\)(?!\?)|^(?:let )?_ = (?!.*(?:\?|\.unwrap\(|\.expect\())|\bif let Ok\(|\.unwrap_or(?:_default)?\(/,
  },
  {
    path: /\.go$/,
    passed: /\berr :?= |^(?:(?:require|assert)\.NoError|Expect)\(/,
    dropped: /^(?:\w+, )*_ :?= /,
  },
  {
    path: /\.[cm]?[jt]sx?$/,
    passed: /\(/,
    dropped: /\.catch\((?:noop|\(?\w*\)? => (?:\{ ?\}|null|undefined|\[\]|console\.\w+\(.*)|console\.\w+)\)/,
  },
  { path: /\.(?:rb|rake)$/, passed: /./, dropped: /. rescue (?:nil|false|\[\])/ },
  { path: /\.py$/, passed: /\(/, dropped: /\b(?:ignore_errors=True|check=False|errors=["']ignore)/ },
  { path: /\.swift$/, passed: /\btry!? /, dropped: /\btry\? / },
  { path: /\.php$/, passed: /./, dropped: /(?<![\w"'\\])@(?:[a-z_]+\(|\$\w+->)/ },
];

/** A statement that was rewritten so that it drops an error which it passed on. */
export function byRewrite({ before, after }: Edit, { removed, added }: Hunk, isSmall: boolean): Finding[] {
  const was = removed.map((row) => before.statement(row));
  const is = added.map((row) => after.statement(row));
  const row = added[discarded(was, is, after)] ?? (isSmall ? added[givesUp(was, is)] : undefined);
  return row === undefined ? [] : [likelyAt(after, row, "error-swallowed", "error no longer passed on")];
}

const raised = (statements: string[]): string[] => statements.filter((statement) => RAISES.test(statement));

/** Given the statements of a hunk before and after, it says which of the latter drops an error, or -1. */
function discarded(was: string[], is: string[], { path, language }: Source): number {
  const { passed, dropped } = DISCARDS.find((discard) => discard.path.test(path)) ?? {};
  if (!passed || !dropped) return -1;
  const drops = (statements: string[]) => statements.filter((statement) => dropped.test(statement)).length;
  if (drops(is) <= drops(was) || raised(is).length > 0) return -1;
  if (language === "go" && raised(was).length === 0 && !was.some((old) => /NoError|^Expect/.test(old))) return -1;
  const calls = new Set(unwrapped(was).flatMap((old) => (passed.test(old) && callIn(old)) || []));
  return is.findIndex((now, at) => dropped.test(now) && calls.has(callIn(unwrapped(is.slice(at))[0] ?? "")));
}

/** One statement raised, and what stands in its place only logs or goes on. */
function givesUp(was: string[], is: string[]): number {
  const [old = "", ...others] = was.filter(Boolean);
  const goesOn = is.every((now) => isQuiet(now) || now.startsWith("return Ok(())")) && raised(is).length === 0;
  return others.length === 0 && RAISES.test(old) && !LOGS.test(old) && goesOn
    ? is.findIndex((now) => /\w/.test(now))
    : -1;
}

/** Joins the rows of a chain of calls. */
const unwrapped = (rows: string[]): string[] => rows.join("\n").replaceAll("\n.", ".").split("\n");

/** The first call of a statement, or all of a statement without brackets. */
function callIn(statement: string): string {
  const bare = statement.replace(
    / rescue .*|\b(?:Ok|Some|\w+\.NoError|Expect)\(|, (?:ignore_errors|check|errors)=[^,)]+/g,
    "",
  );
  return /\w+!?\((?:[^()]{0,200}\))?/.exec(bare)?.[0] ?? bare;
}
