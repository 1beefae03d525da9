import { shareIn, wordsOf } from "#core/source/likeness.ts";
import type { Finding } from "../kinds.ts";
import { isAssertion } from "../test-cases.ts";
import { type Edit, FAILS } from "./edit.ts";
import { isExtended, type Pair } from "./pairs.ts";
import { wrappedRows } from "./rows.ts";
import { CONDITION, RETURN, SKIP, SURROUNDINGS } from "./skips.ts";

const SKIPS_WHEN = /skip|xfail|Disabled(?:If|On)|cfg_attr\(.*\bignore|^(?:end )?unless /i;
const RUNS_WHEN =
  /runIf|Enabled(?:If|On)|\bassume|skip_?unless|^#!?\[cfg\(|\? (?:describe|it|test) : |\b(?:has|can)_?[A-Z_]\w* = |(?:available|enabled|supported) = /i;
const NUMBERS = /\d+/g;

/** Conditions that were there, and now leave out more. */
export function widenedSkips(edit: Edit, pairs: readonly Pair[]): Finding[] {
  return pairs
    .filter((pair) => skipsMore(pair) || isWidened(edit, pair))
    .map(({ row }) => edit.finding(row, "test-skipped", "skip widened"));
}

/** Whether the tests under a condition run when it holds. It is `undefined` for a condition that governs none. */
function runsWhenTrue(edit: Edit, { row, is }: Pair): boolean | undefined {
  if (RUNS_WHEN.test(is)) return true;
  if (SKIPS_WHEN.test(is)) return false;
  if (!CONDITION.test(is)) return undefined;
  const next = (wrappedRows(edit.after, row).at(-1) ?? row) + 1;
  const body = [0, 1, 2, 3, 4, 5].map((step) => edit.code(next + step)).filter((code) => /\w/.test(code));
  const [first = ""] = body;
  if (SKIP.test(first) || /^(?:pending|skip|continue)\b|\bxfail\b/.test(first)) return false;
  if (RETURN.test(first) && (edit.parent(row) === edit.testAt(row)?.row || SURROUNDINGS.test(is))) return false;
  const holdsTests = /^(?:describe|suite|context|require) ?\(/.test(first) || edit.testAt(next)?.row === next;
  return (isAssertion(first) && !FAILS.test(first)) || holdsTests ? true : undefined;
}

/** An annotation that lost its condition, or gained an argument other than its reason. */
function skipsMore(pair: Pair): boolean {
  const { was, is } = pair;
  if (/^@.*skip_?if\(/i.test(was) && /^@[\w.]*skip\b/.test(is)) return true;
  const terms = (code: string) => code.replace(/, ?(?:(?:reason|message) ?[=:] ?)?""/gi, "").split(/[,|]/).length;
  const isSkip = /^[@[].*[)\]]$/.test(was) && SKIPS_WHEN.test(is) && !/ and |&&/.test(is);
  return isSkip && isExtended(pair) && terms(is) > terms(was);
}

/** The condition of a skip holds more often, or that of a test less often. */
function isWidened(edit: Edit, pair: Pair): boolean {
  const { was, is, text } = pair;
  if (was === "#[cfg(test)]") return /^#\[cfg\(all\(test, not\(/.test(is);
  if (/^#\[cfg\(any\(/.test(was) && is.startsWith("#[cfg(")) return is.split(",").length < was.split(",").length;
  if (/^#\[cfg\(not\(any\(/.test(is) || (/^#\[cfg_attr\(.*\bany\(.*\bignore\b/.test(is) && !is.includes("not(")))
    return is.split(",").length > was.split(",").length && isExtended(pair);
  const runs = runsWhenTrue(edit, pair);
  if (runs === undefined) return false;
  const more = (pattern: RegExp) => is.split(pattern).length - was.split(pattern).length;
  const [or, and] = [more(/\|\|| or | in [([].*,/), more(/&&| and |\ball\(/)];
  const [gained, lost] = runs ? [and, -or] : [or, -and];
  if (gained > 0) return shareIn(was, wordsOf(is)) >= 0.8;
  if (lost > 0) return shareIn(is, wordsOf(was)) === 1;
  if (was !== is && was === is.replace(/(?<=[<>])=/, "")) return !runs;
  // A version or a number moved. The first part that differs says which way.
  const [from, to] = [[...text.was.matchAll(NUMBERS)], [...text.is.matchAll(NUMBERS)]];
  const at = to.findIndex(([digits], index) => digits !== from[index]?.[0]);
  const left = text.is.slice(0, to[at]?.index);
  if (at === -1 || left !== text.was.slice(0, from[at]?.index)) return false;
  const isBelow = /(?:<=?|_lte?\(|below|before|older)[^<>&|,]*(?:, ?)?$/i.test(left);
  const isAbove = /(?:>=?|_gte?\(|above|after|newer)[^<>&|,]*(?:, ?)?$/i.test(left);
  return isBelow !== isAbove && (Number(to[at]?.[0]) > Number(from[at]?.[0]) === isBelow) !== runs;
}
