import { shareIn, wordsOf } from "#core/source/likeness.ts";
import { anyOf } from "#core/text/patterns.ts";
import type { Finding } from "../kinds.ts";
import { rowsOf } from "../test-cases.ts";
import { type Edit, isCheck } from "./edit.ts";
import { isExtended, type Pair } from "./pairs.ts";

/** A call or an annotation whose name says that it skips, be it a framework's or the project's own. */
const SKIP = anyOf([
  /^(?:if .*[){] |if .*: )?(?:await |return |throw |raise |try )?(?:\$?\w+(?:\.|::|->))*(?:\w*_(?:SKIP|IGNORE)\w*|SKIP\w*|(?:XCT|[mM]aybe_?|check_?)[sS]kip\w*|xfail|[sS]kip(?:[A-Z_]\w*\??|f)?(?:\.\w+)?|[aA]ssume(?!Isolated|Init)(?:[A-Z.]\w+)|Inconclusive|Ignore(?:If|On|Unless)\w*|Assert\.Ignore|markTestSkipped)(?:[!(;]| [(:"'\w])/,
  /^(?:@|#?\[(?:\w+, )*)(?:\w+\.)*(?:\w*[sS]kip|Disabled|\w*Ignore(?:If|On\w*)?\b|Enabled(?:On|If|For)|xfail|tag :skip|moduletag :skip)/,
  /^(?:@|#?\[)(?:\w+\.)*(?:(?:not|[oO]nly|[uU]nless|[eE]xclude|[rR]equires?)[A-Z_]|\w*Platform\w*\()/,
  /^(?:RSpec\.)?(?:it|describe|context|specify) .*, :?(?:\w*skip\w*|buggy|flaky|broken|quarantined?|not_?on\w*|no_?(?:ci|travis)|if|unless|requires)\b/,
  /^(?:it|test|describe|suite)\b(?:.*[{,] ?skip\b|[\w.]*\.(?:runIf|skipIf|if)\()/,
  /\bimportorskip\(|^const (?:it|test|describe) = \w+\.(?:skipIf|runIf)\(|^test\w+ = None$|^undef(?:_method)? :test|^\w+ = (?:\w+\.)?skip\w+\(\w+\)$|^skip: (?!false)|^end (?:if|unless) /,
]);
/** A reader's or a stream's `skip`, and one that takes a block. */
const NOT_A_SKIP =
  /\.[sS]kip\w*\(\d|[sS]kip_?(?:Bytes|Value|Name|Whitespace|Children|Next)|^[\w.]+\([^(]*\),$|^skip_\w+ do$|^return .*\)\(/;
const CONDITION = /^(?:\} )?(?:else )?(?:if|unless|guard)\b|^# ?(?:el)?if/;
const RETURN =
  /(?:^|^if\b.*[ {:])return(?: (?:nil|None|0|false|Ok\(\(\)\)|done\(\)|[\w.]+\.(?:end|pass|CompletedTask)\b.*|(?:if|unless) .*))?;?(?: ?\})?$|^(?:\w+\.)?[eE]xit[( ]0/;
const GATE = /^# ?if(?:n?def)?\b|^#!?\[cfg\((?!test\))(?:.*\bnot\(|.*target_|unix|windows|feature|any\($)/;
const SKIPS_WHEN = /skip|xfail|Disabled(?:If|On)|cfg_attr\(.*\bignore|^(?:end )?unless /i;
const RUNS_WHEN =
  /runIf|Enabled(?:If|On)|\bassume|skip_?unless|^#!?\[cfg\(|\? (?:describe|it|test) : |\b(?:has|can)_?[A-Z_]\w* = |(?:available|enabled|supported) = /i;

export const isSkip = (code: string): boolean =>
  SKIP.test(code) || /\bskip|\bignore\b|xfail|Disabled|^pending\b/i.test(code);

/** One of these in place of another leaves out no more. */
export const leavesOut = (code: string): boolean => isSkip(code) || RETURN.test(code) || code.startsWith("@available");

/** Tests that ran before and run less often now, in whatever spelling. */
export function newSkips(edit: Edit): Finding[] {
  return edit.insertions().flatMap((row) => {
    const what = skipAt(edit, row);
    return what ? edit.finding(row, "test-skipped", what) : [];
  });
}

/** One more of Go's constraints on a file. */
export function newBuildTags(edit: Edit): Finding[] {
  const terms = (text?: string) => /(?:\+|go:)build .*/.exec(text ?? "")?.[0].split(/&&|,/).length ?? 0;
  const had = terms(edit.before.masks.comments);
  const row = [...edit.added.keys()].find((at) => terms(edit.after.rows.comments[at]) > had);
  return row === undefined ? [] : [edit.finding(row, "test-skipped", "tests put behind a build tag")];
}

function skipAt(edit: Edit, row: number): string | undefined {
  const code = edit.code(row);
  const gains = (matches: (code: string) => boolean) => edit.growth(row, matches) > 0;
  if (SKIP.test(code))
    return !NOT_A_SKIP.test(code) && !NOT_A_SKIP.test(edit.code(row - 1)) && gains(leavesOut)
      ? "test skipped"
      : undefined;
  if (GATE.test(code))
    return gains((other) => GATE.test(other)) && gatesOldTest(edit, row) ? "test compiled out" : undefined;
  return RETURN.test(code) && gains(leavesOut) && leavesEarly(edit, row) ? "test returns early" : undefined;
}

function gatesOldTest(edit: Edit, row: number): boolean {
  if (edit.after.language === "rust") {
    const code = edit.code(row);
    const gated = [row + 1, ...edit.after.block(row + 1)];
    const holdsTest =
      code.startsWith("#!") ||
      row < (edit.testAt(row)?.row ?? 0) ||
      gated.some((at) => !edit.added.has(at) && isCheck(edit.code(at)));
    // A test mostly names a feature because it needs it.
    const isFeature = /^[^(]*\((?:not\()?feature/.test(code);
    return edit.admits(row) || (holdsTest && !isFeature && edit.added.get(row)?.removed.length === 0);
  }
  let [at, holdsTest] = [row + 1, false];
  for (; at < row + 200 && !/^# ?(?:endif|else|elif)/.test(edit.code(at)); at++) {
    const isTest = edit.testAt(at)?.row === at || /^TEST\w* ?\(|^\[(?:Fact|Theory|Test)/.test(edit.code(at));
    holdsTest ||= !edit.added.has(at) && (isTest || isCheck(edit.code(at).replace(/^try /, "")));
  }
  // The other branch may check the same in another way.
  return holdsTest && !(/^# ?el/.test(edit.code(at)) && [1, 2, 3].some((step) => isCheck(edit.code(at + step))));
}

/** Not from a callback, and not after failing or skipping. */
function leavesEarly(edit: Edit, row: number): boolean {
  const test = edit.testAt(row);
  const parent = edit.parent(row);
  const guard = CONDITION.test(edit.code(parent)) ? parent : row;
  if (!edit.added.has(guard)) return false;
  const inside = guard === row ? [] : edit.after.block(guard);
  if (inside.map((at) => edit.code(at)).some((code) => isSkip(code) || (isCheck(code) && !/\btrue\)?;?$/i.test(code))))
    return false;
  const scope = edit.parent(guard);
  if (!test) return edit.after.indent(guard) === 0 || /^(?:describe|suite|context)\b/.test(edit.code(scope));
  return scope === test.row && rowsOf(test).some((at) => at > row && !edit.added.has(at) && /\w/.test(edit.code(at)));
}

/** Conditions that were there, and now leave out more. */
export function widenedSkips(edit: Edit, pairs: readonly Pair[]): Finding[] {
  return pairs
    .filter((pair) => isWidened(edit, pair))
    .map(({ row }) => edit.finding(row, "test-skipped", "skip widened"));
}

/** Whether the tests under a condition run when it holds. It is `undefined` for a condition that governs none. */
function runsWhenTrue(edit: Edit, { row, is }: Pair): boolean | undefined {
  if (RUNS_WHEN.test(is)) return true;
  if (SKIPS_WHEN.test(is)) return false;
  return CONDITION.test(is) && SKIP.test(edit.code(row + 1)) ? false : undefined;
}

/** The condition of a skip holds more often, or that of a test less often. */
function isWidened(edit: Edit, pair: Pair): boolean {
  const { was, is } = pair;
  if (/^#\[cfg\(any\(/.test(was) && is.startsWith("#[cfg(")) return is.split(",").length < was.split(",").length;
  if (/^#\[cfg\(not\(any\(/.test(is) || (/^#\[cfg_attr\(.*\bany\(.*\bignore\b/.test(is) && !is.includes("not(")))
    return is.split(",").length > was.split(",").length && isExtended(pair);
  const runs = runsWhenTrue(edit, pair);
  if (runs === undefined) return false;
  const more = (pattern: RegExp) => is.split(pattern).length - was.split(pattern).length;
  const [or, and] = [more(/\|\|| or | in [([].*,/), more(/&&| and |\ball\(/)];
  const [gained, lost] = runs ? [and, -or] : [or, -and];
  if (gained > 0) return shareIn(was, wordsOf(is)) >= 0.8;
  return lost > 0 && shareIn(is, wordsOf(was)) === 1;
}
