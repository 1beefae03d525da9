import { shareIn, wordsOf } from "#core/source/likeness.ts";
import type { Finding } from "../kinds.ts";
import { type Edit, FAILS, isCheck } from "./edit.ts";
import type { Pair } from "./pairs.ts";
import { type Shift, shiftsIn } from "./quantities.ts";

const BELOW = /(?:(?<![<-])<=?|less_?(?:than)?\w*|at_?most|below|\.(?:lte?|most)\(|_L[TE]\b)[^<>&|]*$/i;
const ABOVE = /(?:(?<![-=>])>=?|greater\w*|at_?least|above|\.(?:gte?|least)\(|_G[TE]\b)[^<>&|]*$/i;
const TOLERANCE =
  /(?:\b(?:abs|rel|[ar]tol|eps)|delta|epsilon|tolerance|margin|slack|within|offset)\w*(?: ?:?[=:] ?|\()$|(?:delta|epsilon|near|closeTo|WithinDuration|Temporally|roughly|almost)\w*[ (].*, ?$|(?:assertEquals|AreEqual|InRange)\([^,]+,.*, ?$/i;
/** With more digits, less is accepted. */
const DIGITS = /(?:toBeCloseTo\(.*,|places ?=|decimal ?=|precision:) ?$/;

const EXACT =
  /[=!]=|equal|_eq\b|\beq\b|\.toBe\(|toHaveLength|hasSize\(|CalledTimes|CalledWith|called_(?:once_)?with|\bsame|assertSame|\.Be\(|in_delta|TypeOf<|Throws\w*<|exactly|Message\(|(?<!Not)Null\(|\btimes\(|\.Once\b/i;
const LOOSE =
  /\bany(?:thing|Of)?\b|\bANY\b|Containing|toBe(?:Defined|Truthy|Falsy|InstanceOf|TypeOf)|contain(?!s?_?(?:Exactly|Only))|include|toMatch(?:Object)?\(|Regex|assert_match|(?:start|end)(?:s|ing)?_?with|HasPrefix|Not_?(?:Null|Nil|None|Empty)|is not None|greater|less_?than|at_?least|at_?most| [<>]=? |:[<>]|\bis_?(?:numeric|instance|array|string)|assertIn\b|(?<!\bfor .*) in (?!.*\bfor\b)|BeNumerically|Assignable|InstanceOf|ThrowsAny|toHaveBeenCalled\(|assert_called\(|OneOf/gi;
/** It asks only that there is a value. */
const TRUTHY =
  /truthy|\.ok\b|refute_nil|be_present|\bexist\b|^(?:\S*assert_?(?:true)?!?|t\.true)[( ][\w.$]+\)?;?$|not\.toHaveLength\(0/i;
const QUIET =
  /^(?:\w+(?:\.|::))*(?:log\w*|print\w*|eprintln!|warn(?:ing)?f?|puts|WriteLine|skip\w*|inconclusive)[ (](?!=)/i;
const APPROXIMATE =
  /approx|CloseTo|AlmostEqual|in_?delta|be_within|_NEAR|\b(?:delta|[ar]tol|abs|rel)=|accuracy:|[-+] \w*(?:tolerance|slack|margin|epsilon)/gi;
const BROAD_ERROR =
  /[rR]aises\(\(|(?:[rR]aises?|Throws|InstanceOf)\w*[(<](?:(?:Base|IO|Runtime)?Exception|Throwable|OSError|StandardError)\b/g;
const NAMED_ERROR = /toThrow\w*\([^)]|raise_error\(|, match=/;
const ANY_ERROR = /toThrow\w*\(\)|raise_error$|raises\(\w+\):/;
const FILTERS_WARNINGS =
  /(?:filterwarnings|simplefilter)\( ?r?["']ignore|^(?:"-W", )?r?["']ignore(?::|["']$)|NO_WARNINGS/;

const occurrences = (pattern: RegExp, code: string): number => code.match(pattern)?.length ?? 0;
const gains = (pattern: RegExp, { was, is }: Pair): boolean => occurrences(pattern, is) > occurrences(pattern, was);

/** The way in which an assertion, rewritten on its row, accepts more. */
function looserCheck(pair: Pair): string | undefined {
  const { was, is } = pair;
  if (gains(APPROXIMATE, pair)) return "tolerance added";
  if (gains(/\|\|| or /g, pair) && shareIn(was, wordsOf(is)) >= 0.8) return "one more outcome accepted";
  if (gains(BROAD_ERROR, pair)) return "one more exception accepted";
  if (NAMED_ERROR.test(was) && ANY_ERROR.test(is)) return "any error accepted";
  if (!EXACT.test(was) || TRUTHY.test(was) || /\btype(?:of |\()|match\(/.test(was)) return undefined;
  if (!/true|false/i.test(was) && TRUTHY.test(is) && !/[=!]=/.test(is)) return "exact value → any value";
  return gains(LOOSE, pair) && !gains(/\bnot\b(?! None)|DoesNot/g, pair) ? "exact value → looser match" : undefined;
}

/** Assertions that accept more than they did. */
export function weakerAssertions(edit: Edit, pairs: readonly Pair[]): Finding[] {
  const rewritten = pairs.flatMap((pair) => {
    const what = loosening(edit, pair);
    return what ? edit.finding(pair.row, "assertion-weakened", what) : [];
  });
  const filtered = edit.insertions().flatMap((row) => {
    const text = edit.after.statement(row);
    const isNew = FILTERS_WARNINGS.test(text) && !edit.before.masks.strings.includes(text);
    return isNew ? edit.finding(row, "assertion-weakened", "warning filtered") : [];
  });
  return [...rewritten, ...filtered];
}

function loosening(edit: Edit, pair: Pair): string | undefined {
  // Go and C state when a test fails, where an assertion states when it passes.
  const isGuard = /^if\b/.test(pair.is) && FAILS.test(edit.code(pair.row + 1));
  const opening = edit.code(edit.parent(pair.row));
  const isWrapped = isCheck(opening) && (/\([{[]?$/.test(opening) || pair.is.startsWith("."));
  if (!isGuard && !isWrapped && !isCheck(pair.was)) return undefined;
  if (isWrapped && gains(/\bexpect\.any|\bANY\b/g, pair)) return "exact value → any value";
  const widened = shiftsIn(pair).map((shift) => widening(shift, isGuard));
  if (widened.length > 0) return widened.includes(undefined) ? undefined : widened[0];
  if (isGuard || edit.growth(pair.row, isCheck) > 1) return undefined;
  if (QUIET.test(pair.is)) return "failure turned into a message";
  const isOpen = /[({[,]$/.test(pair.is) && !/(?:any|one)_?Of\($/i.test(pair.is);
  return (isCheck(pair.is) || isWrapped) && !isOpen ? looserCheck(pair) : undefined;
}

function widening({ grew, left, right, text }: Shift, isGuard: boolean): string | undefined {
  if (DIGITS.test(left)) return grew ? undefined : `digits compared ${text}`;
  if (TOLERANCE.test(left) && !/^ ?, ?[a-z]/i.test(right)) return grew ? `tolerance ${text}` : undefined;
  const isCeiling = /^ ?>/.test(right) || (!/^ ?</.test(right) && BELOW.test(left));
  const isFloor = !isCeiling && (/^ ?</.test(right) || ABOVE.test(left));
  return (isCeiling || isFloor) &&
    !/==[^&|]*$/.test(left) &&
    (isCeiling === (grew !== left.endsWith(" - "))) !== isGuard
    ? `bound ${text}`
    : undefined;
}
