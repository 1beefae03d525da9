import type { Finding } from "../kinds.ts";
import { type Edit, FAILS, isCheck } from "./edit.ts";

/** A call or an annotation whose name says that it skips, be it a framework's or the project's own. */
export const SKIP = new RegExp(
  [
    /^(?:if .*[){] |if .*: )?(?:await |return |throw |raise |try )?(?:\$?\w+(?:\.|::|->))*(?:\w*_SKIP|SKIP\w*|XCTSkip\w*|[sS]kip(?:[A-Z_]\w*\??|f)?(?:\.\w+)?|[aA]ssume(?!Isolated|Init)(?:[A-Z.]\w+)|Inconclusive|Ignore(?:If|On|Unless)\w*|Assert\.Ignore|markTestSkipped)(?:[!(;]| [:"'\w])/,
    /^(?:@|#?\[(?:\w+, )*)(?:\w+\.)*(?:\w*[sS]kip|Disabled|\w*Ignore(?:If|On\w*)?\b|Enabled(?:On|If|For)|xfail|tag :skip|moduletag :skip)/,
    /^(?:@|\[)(?:\w+\.)*(?:(?:not|[oO]nly|[uU]nless|[eE]xclude|requires?)[A-Z_]|\w*Platform\w*\()/,
    /^(?:RSpec\.)?(?:it|describe|context|specify) .*, :?(?:skip\w*|buggy|flaky|broken|quarantined?|not_?on\w*|no_?(?:ci|travis)|if|unless|requires)\b/,
    /^(?:it|test|describe|suite)\b(?:.*[{,] ?skip\b|[\w.]*\.(?:runIf|skipIf|if)\()/,
    /\bimportorskip\(|^const (?:it|test|describe) = \w+\.(?:skipIf|runIf)\(|^test\w+ = None$|^skip: (?!false)|^end (?:if|unless) /,
  ]
    .map(({ source }) => source)
    .join("|"),
);
/** A reader's or a stream's `skip`, one that takes a block, and the short mode that exists to leave tests out. */
const NOT_A_SKIP =
  /\.[sS]kip\w*\(\d|[sS]kip_?(?:Bytes|Value|Name|Whitespace|Children|Next)|testing\.Short\(\)|^[\w.]+\([^(]*\),$|^skip_\w+ do$/;
export const CONDITION = /^(?:\} )?(?:else )?(?:if|unless|guard)\b|^# ?(?:el)?if/;
export const RETURN =
  /(?:^|^if\b.*[ {:])return(?: (?:nil|None|0|false|Ok\(\(\)\)|done\(\)|[\w.]+\.(?:end|pass|CompletedTask)\b.*|(?:if|unless) .*))?;?(?: ?\})?$/;
/** A condition on where a test runs. */
export const SURROUNDINGS = /\b(?:has|is)_?(?:[a-z]+\(\)|CI\b)|available|installed|windows|platform|GOOS|\bCI\b|_CI\b/i;
const GATE = /^# ?if(?:n?def)?\b|^#!?\[cfg\((?!test\))(?:.*\bnot\(|.*target_|unix|windows|feature|any\($)/;

export const isSkip = (code: string): boolean => SKIP.test(code) || /\bskip|\bignore\b|xfail|Disabled/i.test(code);

/** One of these in place of another leaves out no more. */
export const leavesOut = (code: string): boolean => isSkip(code) || RETURN.test(code) || code.startsWith("@available");

/** Tests that ran before and run less often now, in whatever spelling. */
export function newSkips(edit: Edit): Finding[] {
  return edit.insertions().flatMap((row) => {
    const what = skipAt(edit, row);
    return what ? edit.finding(row, "test-skipped", what) : [];
  });
}

/** Go's first constraint on a file. */
export function newBuildTags(edit: Edit): Finding[] {
  const rows = [...edit.added.keys()].filter((row) => edit.after.text(row).startsWith("//go:build "));
  return rows.length === 0 || /\+build|go:build/.test(edit.before.masks.comments)
    ? []
    : rows.map((row) => edit.finding(row, "test-skipped", "tests put behind a build tag"));
}

function skipAt(edit: Edit, row: number): string | undefined {
  const code = edit.code(row);
  const gains = (matches: (code: string) => boolean) => edit.growth(row, matches) > 0;
  if (SKIP.test(code))
    return !NOT_A_SKIP.test(code) && !NOT_A_SKIP.test(edit.code(row - 1)) && gains(leavesOut)
      ? "test skipped"
      : undefined;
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
    const holdsTest = code.startsWith("#!") || row < (edit.testAt(row)?.row ?? 0) || isCheck(edit.code(row + 1));
    // A test mostly names a feature because it needs it.
    return edit.admits(row) || (holdsTest && !/^[^(]*\(feature/.test(code));
  }
  for (let at = row + 1; at < row + 200 && !/^# ?(?:endif|else|elif)/.test(edit.code(at)); at++) {
    const isTest = edit.testAt(at)?.row === at || /^TEST\w* ?\(|^\[(?:Fact|Theory|Test)/.test(edit.code(at));
    if (!edit.added.has(at) && (isTest || isCheck(edit.code(at).replace(/^try /, "")))) return true;
  }
  return false;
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
  if (inside.some((at) => /\bskipping\b/i.test(edit.after.statement(at)))) return true;
  if (!test) return SURROUNDINGS.test(edit.code(guard)) && edit.after.indent(edit.parent(guard)) === 0;
  if (edit.parent(guard) !== test.row) return false;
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
