import { shareIn, wordsOf } from "#core/source/likeness.ts";
import type { Source } from "#core/source/source.ts";
import type { Finding, Kind } from "../kinds.ts";
import { EXPECTED } from "../rules/errors.ts";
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
  { path: /\.kts?$/, passed: /./, dropped: /^runCatching \{.*\}(?:\.getOrNull\(\))?$/ },
];
/** A term of a condition that lets one sort of error go. */
const EXEMPTION =
  /\bErr\(.*\) if .*=> Ok\(\(\)\)|(?:&&|\band) (?:!(?:errors\.(?:Is|As)|\w+\.Is\w+|strings\.Contains|is\w+)\(\w*[eE]rr|(?:errno|err|(?:e|ex|exc|err|error)\.(?:code|errno|kind\(\)|message)) !==? (?!nil|null|NULL|0)\S)/g;
/** An option that has a call verify or report less. */
const SWITCHED_OFF =
  /(?:ignore|suppress|skip)(?!_?clean)\w{0,30}(?:err|warn|check|verif|valid|exception)\w* ?[=:] ?true|return_exceptions=True|\b(?:verify|validate|rejectUnauthorized|check_?(?:host|cert))\w* ?[=:] ?false/i;
const EXIT_CODE = /(?<call>\b[eE]xit\()[1-9]\d*/;

/** Given the statements of a hunk before and after, it says which of the latter drops an error, or -1. */
type Way = (was: string[], is: string[], source: Source) => number;

/** Those that `needSmall` are mostly part of a feature in a larger change. */
const WAYS: readonly { what: string; way: Way; needSmall?: true; kind?: Kind }[] = [
  { what: "error no longer passed on", way: discarded },
  { what: "failure now exits with 0", way: exitsWithZero },
  { what: "one more error let through", way: exempted, needSmall: true },
  { what: "switched off by an option", way: switchedOff, needSmall: true, kind: "check-dropped" },
  { what: "error now only logged", way: onlyLogged, needSmall: true },
  { what: "error no longer passed on", way: givesUp, needSmall: true },
];

/** A statement that was rewritten so that it drops an error which it passed on. */
export function byRewrite(
  { before, after }: Edit,
  removed: number[],
  added: number[],
  isSmall: boolean,
): Finding | undefined {
  const was = removed.map((row) => before.statement(row));
  const is = added.map((row) => after.statement(row));
  for (const { what, way, needSmall, kind = "error-swallowed" } of WAYS) {
    const row = isSmall || !needSmall ? added[way(was, is, after)] : undefined;
    if (row !== undefined) return likelyAt(after, row, kind, what);
  }
  return undefined;
}

const raised = (statements: string[]): string[] => statements.filter((statement) => RAISES.test(statement));

function discarded(was: string[], is: string[], { path, language }: Source): number {
  const { passed, dropped } = DISCARDS.find((discard) => discard.path.test(path)) ?? {};
  if (!passed || !dropped) return -1;
  const drops = (statements: string[]) => statements.filter((statement) => dropped.test(statement)).length;
  if (drops(is) <= drops(was) || raised(is).length > 0) return -1;
  if (language === "go" && raised(was).length === 0 && !was.some((old) => /NoError|^Expect/.test(old))) return -1;
  const calls = new Set(unwrapped(was).flatMap((old) => (passed.test(old) && callIn(old)) || []));
  return is.findIndex((now, at) => dropped.test(now) && calls.has(callIn(unwrapped(is.slice(at))[0] ?? "")));
}

function exitsWithZero(was: string[], is: string[]): number {
  return is.findIndex((now) => was.some((old) => old !== now && old.replace(EXIT_CODE, "$<call>0") === now));
}

/** One statement raised, and what stands in its place only logs or goes on. */
function givesUp(was: string[], is: string[]): number {
  const [old = "", ...others] = was.filter(Boolean);
  const goesOn = is.every((now) => isQuiet(now) || now.startsWith("return Ok(())")) && raised(is).length === 0;
  return others.length === 0 && RAISES.test(old) && !LOGS.test(old) && goesOn
    ? is.findIndex((now) => /\w/.test(now))
    : -1;
}

function exempted(was: string[], is: string[]): number {
  const [from, to] = [was.join(" "), is.join(" ")];
  const exemptions = (text: string) => text.match(EXEMPTION)?.length ?? 0;
  const isSameCheck = is.filter(Boolean).length <= was.length + 3 && shareIn(from, wordsOf(to)) === 1;
  const isExpected = [...wordsOf(to)].some((word) => !from.includes(word) && EXPECTED.test(word));
  return isSameCheck && exemptions(to) > exemptions(from) && !isExpected
    ? is.findLastIndex((now) => /!|=> Ok/.test(now))
    : -1;
}

function switchedOff(was: string[], is: string[], { isTest }: Source): number {
  return isTest || was.some((old) => SWITCHED_OFF.test(old)) ? -1 : is.findIndex((now) => SWITCHED_OFF.test(now));
}

function onlyLogged(was: string[], is: string[]): number {
  const messages = raised(was).flatMap((old) => /["'`][^"'`]{12,}/.exec(old) ?? []);
  const logsOne = (now: string) => LOGS.test(now) && messages.some((text) => shareIn(text, wordsOf(now)) >= 0.7);
  return raised(is).length > 0 ? -1 : is.findIndex((now) => !was.includes(now) && logsOne(now));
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
