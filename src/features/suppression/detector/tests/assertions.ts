import { shareIn, wordsOf } from "#core/source/likeness.ts";
import type { Finding } from "../kinds.ts";
import { type Edit, FAILS, isCheck } from "./edit.ts";
import { isExtended, type Pair } from "./pairs.ts";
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
const occurrences = (pattern: RegExp, code: string): number => code.match(pattern)?.length ?? 0;
const gains = (pattern: RegExp, { was, is }: Pair): boolean => occurrences(pattern, is) > occurrences(pattern, was);

function isCutShort({ was, is, text }: Pair): boolean {
  const quoted = (statement: string) => /(["'`])(.+?)\1/.exec(statement)?.[2] ?? "";
  const looksInside = /contain|include|toMatch\(|assertIn\b| in /i.test(is) && !/not|!/i.test(is);
  return (
    was === is &&
    looksInside &&
    quoted(text.is).length < quoted(text.was).length &&
    quoted(text.was).includes(quoted(text.is))
  );
}

/** A bound that had a term added, on the side that accepts more. */
function hasSlack({ was, is }: Pair): boolean {
  const bare = (code: string) => code.replace(/[() ]/g, "");
  return [...is.matchAll(/ ?([-+]) ?[\w.]+(?:-\d+)?(?: ?\* ?[\w.]+)?/g)].some(({ index, 0: term, 1: sign }) => {
    const [left, right] = [is.slice(0, index), is.slice(index + term.length)];
    const way = widening({ grew: sign === "+", isTime: false, left, right: right.replace(/^\)/, ""), text: "" }, false);
    return !!way && bare(left + right) === bare(was);
  });
}

/** Ways in which an assertion, rewritten on its row, accepts more. */
const LOOSENINGS: readonly [string, (pair: Pair) => boolean][] = [
  ["failure turned into a message", ({ is }) => QUIET.test(is)],
  ["bound made inclusive", ({ was, is }) => was !== is && was === is.replace(/(?<=[<>])=|OrEqual(?:To)?/, "")],
  [
    "some results left out",
    (pair) => gains(/ for .* if |\.(?:filter|Where|reject)[ ({]/g, pair) && shareIn(pair.was, wordsOf(pair.is)) === 1,
  ],
  [
    "order no longer checked",
    (pair) =>
      gains(/\b(?:set|sorted)\(|\.sort\b|AnyOrder|ElementsMatch|match_array/g, pair) &&
      shareIn(pair.was, wordsOf(pair.is)) >= 0.8,
  ],
  ["less of a text checked", isCutShort],
  [
    "tolerance added",
    (pair) =>
      hasSlack(pair) ||
      gains(
        /approx|CloseTo|AlmostEqual|in_?delta|be_within|_NEAR|\b(?:delta|[ar]tol|abs|rel)=|accuracy:|[-+] \w*(?:tolerance|slack|margin|epsilon)/gi,
        pair,
      ),
  ],
  ["check put under a condition", (pair) => /^ (?:if|unless) /.test(pair.is.replace(pair.was, ""))],
  ["expected call made optional", (pair) => gains(/\.(?:MaxTimes|AnyTimes|Maybe|at_?most\w*|zeroOrMore\w*)\(/gi, pair)],
  ["one more outcome accepted", (pair) => gains(/\|\|| or /g, pair) && shareIn(pair.was, wordsOf(pair.is)) >= 0.8],
  [
    "one more exception accepted",
    (pair) =>
      gains(
        /[rR]aises\(\(|(?:[rR]aises?|Throws|InstanceOf)\w*[(<](?:(?:Base|IO|Runtime)?Exception|Throwable|OSError|StandardError)\b/g,
        pair,
      ) ||
      (/raises?\b/i.test(pair.was) && gains(/\w(?:Error|Exception)\b|Errno::/g, pair) && isExtended(pair)),
  ],
  [
    "any error accepted",
    ({ was, is }) =>
      /toThrow\w*\([^)]|raise_error\(|, match=/.test(was) && /toThrow\w*\(\)|raise_error$|raises\(\w+\):/.test(is),
  ],
  [
    "exact value → any value",
    ({ was, is }) =>
      EXACT.test(was) && !TRUTHY.test(was) && !/true|false/i.test(was) && TRUTHY.test(is) && !/[=!]=/.test(is),
  ],
  [
    "exact value → looser match",
    (pair) =>
      EXACT.test(pair.was) &&
      !/\btype(?:of |\()|match\(/.test(pair.was) &&
      gains(LOOSE, pair) &&
      !gains(/\bnot\b(?! None)|DoesNot/g, pair),
  ],
];

/** Rows that, added to a test, let through what would have failed it. They are matched with their strings. */
const EXCUSES: readonly [string, RegExp][] = [
  [
    "warning filtered",
    /(?:filterwarnings|simplefilter)\( ?r?["']ignore|^(?:"-W", )?["']ignore:|\bsuppress_(?:health_check|warnings)\b|NO_WARNINGS/,
  ],
  ["expected failure made optional", /^(?:@.*xfail.*)?\bstrict ?= ?False,?\)?$/],
];
const LIST = /\w+(?:: [^=]+)? ?[+:]?= ?[[({]|\w+: ?\[/;
const LIMIT = /^(?:\w+ )*\w*(?:margin|tolerance|epsilon|slack|allowed|acceptable|budget|variance)\w*(?:: \w+)? :?= /i;
const LEFT_OUT = /exclu|ignor|skip|known|tolerat|missing|allow/i;
const CATCH = /^(?:\} ?)?(?:catch|except|rescue)\b/;

/** Assertions that accept more than they did. */
export function weakerAssertions(edit: Edit, pairs: readonly Pair[]): Finding[] {
  const rewritten = pairs.flatMap((pair) => {
    const what = loosening(edit, pair);
    return what ? edit.finding(pair.row, "assertion-weakened", what) : [];
  });
  const excused = edit.insertions().flatMap((row) => {
    const text = edit.after.statement(row);
    const statement = text.endsWith("(") ? text + edit.after.statement(row + 1) : text;
    const isNew = () => !edit.before.masks.strings.includes(edit.after.statement(row + Number(statement !== text)));
    const excuse = EXCUSES.find(([, pattern]) => pattern.test(statement) && isNew())?.[0];
    const what = excuse ?? (swallows(edit, row) && "one more exception accepted");
    return what ? edit.finding(row, "assertion-weakened", what) : [];
  });
  return [...rewritten, ...excused];
}

/** Go and C state when a test fails, where an assertion states when it passes. */
const guards = (edit: Edit, row: number): boolean => /^if\b/.test(edit.code(row)) && FAILS.test(edit.code(row + 1));

function loosening(edit: Edit, pair: Pair): string | undefined {
  const isGuard = guards(edit, pair.row);
  if (CATCH.test(pair.is) && gains(/\|| or |, /g, pair) && isExtended(pair)) return "one more exception accepted";
  const opening = edit.code(edit.parent(pair.row));
  const list = LIST.exec(`${opening} ${pair.is}`)?.[0] ?? "";
  if (edit.after.isTest && LEFT_OUT.test(list) && gains(/["']{2}|(?<=[[ ]):\w/g, pair) && isExtended(pair))
    return "one more case left out";
  const shifts = shiftsIn(pair);
  const named = shifts[0] && wideningByName(edit, pair.row, shifts[0]);
  if (named) return named;
  const isLimit = LIMIT.test(pair.is);
  const isWrapped = isCheck(opening) && (/\([{[]?$/.test(opening) || pair.is.startsWith("."));
  if (!isGuard && !isLimit && !isWrapped && !isCheck(pair.was)) return undefined;
  if (isWrapped && gains(/\bexpect\.any|\bANY\b/g, pair)) return "exact value → any value";
  const widened = shifts.map((shift) =>
    isLimit ? (shift.grew ? `tolerance ${shift.text}` : undefined) : widening(shift, isGuard),
  );
  if (isLimit || shifts.length > 0) return widened.includes(undefined) ? undefined : widened[0];
  if (edit.growth(pair.row, isCheck) > 1) return undefined;
  const negated = { ...pair, was: pair.was.replace("!", ""), is: pair.is.replace("!", "") };
  if (isGuard && pair.is.includes("!") && isCutShort(negated)) return "less of a text checked";
  if (isGuard)
    return / != /.test(pair.was) && pair.was.replace(" != ", " < ") === pair.is
      ? "exact value → lower bound"
      : undefined;
  const isOpen = /[({[,]$/.test(pair.is) && !/(?:any|one)_?Of\($/i.test(pair.is);
  if (!QUIET.test(pair.is) && (!(isCheck(pair.is) || isWrapped) || isOpen)) return undefined;
  return LOOSENINGS.find(([, applies]) => applies(pair))?.[0];
}

/** A number that is given a name is a bound where a check uses that name. */
function wideningByName(edit: Edit, row: number, shift: Shift): string | undefined {
  if (!/= [^=(]*$/.test(shift.left)) return undefined;
  for (const use of edit.uses(row)) {
    const isGuard = guards(edit, use.row);
    const what = (isGuard || isCheck(edit.code(use.row))) && widening({ ...shift, ...use }, isGuard);
    if (what) return what;
  }
  return undefined;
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

/** A new handler that neither fails nor checks, for code that was there. */
function swallows(edit: Edit, row: number): boolean {
  if (!CATCH.test(edit.code(row)) || !edit.testAt(row) || edit.growth(row, (code) => CATCH.test(code)) <= 0)
    return false;
  if (edit.after.block(row).some((at) => isCheck(edit.code(at)) || /\b(?:throw|raise|reject)\b|=/.test(edit.code(at))))
    return false;
  let start = row - 1;
  while (start > Math.max(0, row - 100) && !/^(?:try|begin)\b/.test(edit.code(start))) start--;
  return edit.after.block(start).some((at) => !edit.added.has(at) && isCheck(edit.code(at)));
}
