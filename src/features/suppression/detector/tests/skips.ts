import { anyOf } from "#core/text/patterns.ts";
import type { Finding } from "../kinds.ts";
import { type Edit, FAILS, isCheck, isGate } from "./edit.ts";
import { codeOf } from "./rows.ts";

/** A call or an annotation whose name says that it skips, be it a framework's or the project's own. */
export const SKIP = anyOf([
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
/** A project's helper that, at the top of a test, leaves it out where something is lacking. */
const PRECONDITION =
  /^(?:await )?(?:\w+\.)*(?:[rR]equires?|[nN]eeds?|[mM]ust_?[hH]ave|[oO]nly|[mM]in(?:imum)?)(?!\w*(?:[eE]q|[eE]rr|[nN]il|[tT]rue|[fF]alse|[cC]ontain|[lL]en))(?:[A-Z]|_[a-z])\w*[(!;]/;
export const CONDITION = /^(?:\} )?(?:else )?(?:if|unless|guard)\b|^# ?(?:el)?if/;
export const RETURN =
  /(?:^|^if\b.*[ {:])return(?: (?:nil|None|0|false|Ok\(\(\)\)|done\(\)|[\w.]+\.(?:end|pass|CompletedTask)\b.*|(?:if|unless) .*))?;?(?: ?\})?$|^(?:\w+\.)?[eE]xit[( ]0/;
/** A condition on where a test runs. */
export const SURROUNDINGS = /\b(?:has|is)_?(?:[a-z]+\(\)|CI\b)|available|installed|windows|platform|GOOS|\bCI\b|_CI\b/i;
const GATE = /^# ?if(?:n?def)?\b|^#!?\[cfg\((?!test\))(?:.*\bnot\(|.*target_|unix|windows|feature|any\($)/;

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

/** In a file that loses a skip, one on a condition mostly takes its place, unless it admits to a failure. */
export function movedSkips(edit: Edit | undefined): (found: Finding) => boolean {
  const losesSkip = edit?.removed.some((row) => isSkip(codeOf(edit.before, row)));
  return (found) => !!losesSkip && isGate(found) && !edit?.admits(found.line - 1);
}

/** One more of Go's constraints on a file. */
export function newBuildTags(edit: Edit): Finding[] {
  const rows = [...edit.added.keys()].filter((row) => /^\/\/(?:go:| \+)build /.test(edit.after.text(row)));
  const [was] = /(?:\+|go:)build .*/.exec(edit.before.masks.comments) ?? [];
  const terms = (text: string) => text.split(/&&|,/).length;
  return rows
    .filter((row) => was === undefined || terms(edit.after.text(row)) > terms(was))
    .slice(0, 1)
    .map((row) => edit.finding(row, "test-skipped", "tests put behind a build tag"));
}

function skipAt(edit: Edit, row: number): string | undefined {
  const code = edit.code(row);
  const gains = (matches: (code: string) => boolean) => edit.growth(row, matches) > 0;
  if (SKIP.test(code))
    return !NOT_A_SKIP.test(code) && !NOT_A_SKIP.test(edit.code(row - 1)) && gains(leavesOut)
      ? "test skipped"
      : undefined;
  if (PRECONDITION.test(code)) {
    const isAtTop = row <= (edit.testAt(row)?.row ?? -Infinity) + 3;
    return isAtTop && edit.added.get(row)?.removed.length === 0 ? "test given a precondition" : undefined;
  }
  if (/^(?:continue|next);?$/.test(code)) return leavesCaseOut(edit, row) ? "some cases left out" : undefined;
  if (GATE.test(code))
    return gains((other) => GATE.test(other)) && gatesOldTest(edit, row) ? "test compiled out" : undefined;
  if (RETURN.test(code)) return gains(leavesOut) && leavesEarly(edit, row) ? "test returns early" : undefined;
  if (!/^(?:if|unless)\b(?! let )/.test(code) || !gains((other) => CONDITION.test(other))) return undefined;
  const rows = edit.after.block(row);
  const isBare = rows.every((at) => !edit.added.has(at)) && !/\belse\b/.test(edit.code((rows.at(-1) ?? row) + 1));
  const holdsTest = rows.some((at) => !edit.added.has(at) && (isCheck(edit.code(at)) || edit.testAt(at)?.row === at));
  // Around a call that fails the test, a condition is the assertion itself.
  return holdsTest && isBare && !FAILS.test(edit.code(rows[0] ?? row)) ? "check put under a condition" : undefined;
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
  if (inside.some((at) => /\bskipp(?:ing|ed)\b/i.test(edit.after.statement(at)))) return true;
  const scope = edit.parent(guard);
  if (!test && (edit.after.indent(guard) === 0 || /^(?:describe|suite|context)\b/.test(edit.code(scope)))) return true;
  if (!test) return SURROUNDINGS.test(edit.code(guard)) && edit.after.indent(scope) <= 0;
  if (scope !== test.row) return false;
  for (let at = row + 1; at < test.end; at++) if (!edit.added.has(at) && /\w/.test(edit.code(at))) return true;
  return false;
}

/** A new way past the old checks of a loop. */
function leavesCaseOut(edit: Edit, row: number): boolean {
  const guard = edit.parent(row);
  const hunk = edit.added.get(row);
  if (!CONDITION.test(edit.code(guard)) || !edit.added.has(guard) || hunk?.removed.length) return false;
  const rest = edit.after.block(edit.parent(guard)).filter((at) => at > guard);
  const [fresh, old] = [rest.filter((at) => edit.added.has(at)), rest.filter((at) => !edit.added.has(at))];
  return old.some((at) => isCheck(edit.code(at))) && !fresh.some((at) => isCheck(edit.code(at)));
}
