import { shareIn, wordsOf } from "#core/source/likeness.ts";
import type { Finding } from "../kinds.ts";
import { type Edit, isCheck, type Pair } from "./edit.ts";
import { shiftsIn } from "./quantities.ts";

/** A call or an annotation whose name says that it skips, be it a framework's or the project's own. */
const SKIP = new RegExp(
  [
    /^(?:if .*[){] |if .*: )?(?:await |return |throw |raise |try )?(?:\$?\w+(?:\.|::|->))*(?:\w*_SKIP|SKIP\w*|XCTSkip\w*|[sS]kip(?:[A-Z_]\w*|f)?(?:\.\w+)?|[aA]ssume(?:[A-Z.]\w+)|Inconclusive)(?:[!(]| [:"'\w])/,
    /^(?:@|#?\[)(?:\w+\.)*(?:\w*[sS]kip|Disabled|Ignore(?:If)?\b|Enabled(?:On|If|For)|xfail|tag :skip|moduletag :skip)/,
    /^(?:@|\[)(?:\w+\.)*(?:(?:not|[oO]nly|[uU]nless|[eE]xclude|requires?)[A-Z_]|\w*Platform\w*\()/,
    /^(?:it|describe|context|specify) .*, :?(?:buggy|flaky|broken|quarantined?|not_?on\w*)\b/,
    /^(?:it|test|describe|suite)\b(?:.*[{,] ?skip\b|[\w.]*\.(?:runIf|skipIf|if)\()/,
  ]
    .map(({ source }) => source)
    .join("|"),
);
/** A reader's or a stream's `skip`, and the short mode that exists to leave tests out. */
const NOT_A_SKIP =
  /\.[sS]kip\w*\(\d|[sS]kip_?(?:Bytes|Value|Name|Whitespace|Children|Next)|testing\.Short\(\)|^[\w.]+\([^(]*\),$/;
const CONDITION = /^(?:\} )?(?:else )?(?:if|unless|guard)\b/;
const RETURN =
  /(?:^|^if\b.*[ {:])return(?: (?:nil|None|0|Ok\(\(\)\)|done\(\)|[\w.]+\.(?:end|pass|CompletedTask)\b.*|(?:if|unless) .*))?;?(?: ?\})?$/;
const GATE = /^# ?if(?:n?def)?\b|^#!?\[cfg\((?!test\))(?:.*\bnot\(|.*target_|unix|windows|feature|any\($)/;

export const isSkip = (code: string): boolean => SKIP.test(code) || /\bskip|\bignore\b|xfail|Disabled/i.test(code);

/** Tests that ran before and run less often now, in whatever spelling. */
export function newSkips(edit: Edit, pairs: readonly Pair[]): Finding[] {
  const added = edit.insertions().flatMap((row) => {
    const what = skipAt(edit, row);
    return what ? edit.finding(row, "test-skipped", what) : [];
  });
  const widened = pairs
    .filter((pair) => isWidened(edit, pair))
    .map(({ row }) => edit.finding(row, "test-skipped", "skip widened"));
  return [...added, ...widened];
}

function skipAt(edit: Edit, row: number): string | undefined {
  const code = edit.code(row);
  const gains = (matches: (code: string) => boolean) => edit.growth(row, matches) > 0;
  if (SKIP.test(code))
    return !NOT_A_SKIP.test(code) && !NOT_A_SKIP.test(edit.code(row - 1)) && gains(isSkip) ? "test skipped" : undefined;
  if (GATE.test(code))
    return gains((other) => GATE.test(other)) && gatesOldTest(edit, row) ? "test compiled out" : undefined;
  if (RETURN.test(code))
    return gains((other) => RETURN.test(other) || isSkip(other)) && leavesEarly(edit, row)
      ? "test returns early"
      : undefined;
  if (!/^(?:if|unless)\b(?! let )/.test(code) || !gains((other) => CONDITION.test(other))) return undefined;
  const rows = edit.after.block(row);
  const isBare = rows.every((at) => !edit.added.has(at)) && !/\belse\b/.test(edit.code((rows.at(-1) ?? row) + 1));
  const holdsTest = rows.some((at) => !edit.added.has(at) && (isCheck(edit.code(at)) || edit.testAt(at)?.row === at));
  // Around a call that fails the test, a condition is the assertion itself.
  const isAssertion = /^(?:\w+\.)?(?:Fatal|Error|fail)/i.test(edit.code(rows[0] ?? row));
  return holdsTest && isBare && !isAssertion ? "check put under a condition" : undefined;
}

function gatesOldTest(edit: Edit, row: number): boolean {
  if (edit.after.language === "rust") return edit.code(row).startsWith("#!") || !!edit.testAt(row) || edit.admits(row);
  for (let at = row + 1; at < row + 200 && !/^# ?(?:endif|else|elif)/.test(edit.code(at)); at++) {
    const isTest = edit.testAt(at)?.row === at || /^TEST\w* ?\(|^\[(?:Fact|Theory|Test)/.test(edit.code(at));
    if (!edit.added.has(at) && (isTest || isCheck(edit.code(at)))) return true;
  }
  return false;
}

/** Not from a callback, and not after failing or skipping. */
function leavesEarly(edit: Edit, row: number): boolean {
  const test = edit.testAt(row);
  const parent = edit.parent(row);
  const guard = CONDITION.test(edit.code(parent)) ? parent : row;
  if (!test || edit.parent(guard) !== test.row || !edit.added.has(guard)) return false;
  const inside = guard === row ? [] : edit.after.block(guard).map((at) => edit.code(at));
  if (inside.some((code) => isSkip(code) || (isCheck(code) && !/\btrue\)?;?$/i.test(code)))) return false;
  for (let at = row + 1; at < test.end; at++) if (!edit.added.has(at) && /\w/.test(edit.code(at))) return true;
  return false;
}

/** A skip's condition lost an `and`, gained an `or`, or had its threshold moved outwards. */
function isWidened(edit: Edit, pair: Pair): boolean {
  const { row, was, is } = pair;
  if (/^#\[cfg\(any\(/.test(was) && is.startsWith("#[cfg(")) return is.split(",").length < was.split(",").length;
  const governs = [is, CONDITION.test(is) ? edit.code(row + 1) : edit.code(row - 1).replace(/^.*[^(,]$/, "")];
  if (
    !governs.some(
      (code) => (SKIP.test(code) || /\bmark\.(?:xfail|skip)/.test(code)) && !/runIf|Enabled|ssume|[uU]nless/.test(code),
    )
  )
    return false;
  const more = (pattern: RegExp) => is.split(pattern).length - was.split(pattern).length;
  return (
    (more(/\|\|| or /) > 0 && shareIn(was, wordsOf(is)) === 1) ||
    (more(/&&| and /) < 0 && shareIn(is, wordsOf(was)) === 1) ||
    shiftsIn(pair).some(({ grew, left }) => (grew ? /<=? ?$/ : />=? ?$/).test(left))
  );
}
