import type { Finding } from "../kinds.ts";
import { type Edit, isCheck } from "./edit.ts";
import type { Pair } from "./pairs.ts";
import { type Shift, shiftsIn } from "./quantities.ts";

/** What a number on such a row stands for. The first that matches decides. */
const WAITS: readonly [string, RegExp][] = [
  ["retries", /retr(?:y|ies)(?!\w*(?:delay|after|interval))|attempts|reruns|\btries\b|\bflaky\(/i],
  ["sleep", /sleep|delay(?:\(|\w* ?[=:])|_later\(|\bpause\(|waitForTimeout|setTimeout\((?:r|res|resolve|done)\b/i],
  [
    "timeout",
    /time_?out|deadline|(?<!a)wait|\.await\(|eventually|timer|time\.After\(|atMost\(|\bpoll|patience|grace|_after\(|\.join\(|time_?limit|\btimed\(|^\}, ?[\d_e]+\)/i,
  ],
];
/** Time that only pretends to pass. */
const PRETENDED = /advance|\btick|fake|mock|clock|\b(?:want|expected(?! = \w+\.class))|(?<!deadline.*)\.Add\(/i;
/** What comes before a test's expected value. */
const EXPECTS =
  /\.(?:toBe|toEqual|isEqualTo|\w*CalledWith)\(|(?:[eE]quals?|Same)\(|[!=]= ?$|assert_eq|\bt\.is\(|(?:Size|Length|Len|Count)\(/;
const SLEEP =
  /^(?:try\?? )?(?:await )?(?:[\w$]+(?:\.|::|->))*(?:\w{0,3}_?[sS]leep(?:_for)?|[dD]elay|waitForTimeout)(?:\(| \d)(?!0\))|^(?:await|yield) new Promise\b.*setTimeout\(|^cy\.wait\(\d/;
const RETRY =
  /^(?:@|#?\[)(?:\w+\.)*(?:flaky|retry|rerun)|\bretryTimes\(|\.retries\(|^(?:it|test|describe)\b.*\bretr(?:y|ies): ?[1-9]|^for\b.*\b(?:attempts?|retry|retries|tries)\b|FlakeAttempts|^(?:await |return )?[\w.]*(?:with_?retr|retry_?(?:on|until|test))\w*[( ]/i;
/** In JavaScript a test has a short time by default, so a limit of its own is a longer one. */
const OWN_TIMEOUT =
  /^\}, ?(?:[\d_e]{4,}|\w*timeout\w*)\)|\b(?:this\.timeout|(?:jest|test|t|tap)\.setTimeout|test\.slow|setDefaultTimeout)\(|\btimeout: ?[\d_e]{4,} ?\}|^\}\)\.timeout\(|^(?:test|hook)Timeout:/i;

/** Timeouts, sleeps and retries that grew, or were added to a test that had done without. */
export function longerWaits(edit: Edit, pairs: readonly Pair[]): Finding[] {
  const grown = pairs.flatMap((pair) => {
    const what = PRETENDED.test(pair.is) ? undefined : raising(pair);
    return what && isAside(edit, pair.row, 1) ? edit.finding(pair.row, "wait-raised", what) : [];
  });
  const added = edit.insertions().flatMap((row) => {
    // One wait in place of another, in whatever spelling, is not one more.
    const gains = (pattern: RegExp) => {
      if (!pattern.test(edit.code(row))) return false;
      const name = waitIn(edit.code(row));
      return edit.growth(row, (code) => pattern.test(code) || (!!name && waitIn(code) === name)) > 0;
    };
    const what =
      (gains(RETRY) && "retry added") ||
      (gains(SLEEP) && !isPolling(edit, row) && "sleep added") ||
      (edit.after.language === "js" && gains(OWN_TIMEOUT) && "longer timeout added");
    return what && isAside(edit, row) && isSmall(edit, row) ? edit.finding(row, "wait-raised", what) : [];
  });
  return [...grown, ...added];
}

/** In a new loop or callback, a sleep is a pause between tries. */
const isPolling = (edit: Edit, row: number): boolean =>
  [edit.parent(row), edit.parent(edit.parent(row))].some((at) => edit.added.has(at) && !/^if\b/.test(edit.code(at)));

const waitIn = (code: string): string | undefined => WAITS.find(([, words]) => words.test(code))?.[0];

/** A number that only shares its row with a wait: an expected value, an index, or another setting. */
function isCount({ left, right, isTime }: Shift): boolean {
  if (EXPECTS.test(left) || left.endsWith("[") || /^[^()]*, ?time_?out ?[:=]/i.test(right)) return true;
  const isCompared = /[<>]=? ?$/.test(left) && !/^(?:for|while|if)\b/.test(left);
  const isNamedLater = !waitIn(`${left}0)`) && !!waitIn(right) && !/^ ?\.\w+ ?[({]/.test(right);
  return !isTime && (isCompared || isNamedLater);
}

/** A number is known by the words of its row, or as a length of time that a call is given. */
function raising(pair: Pair): string | undefined {
  const shifts = shiftsIn(pair);
  const [shift] = shifts;
  if (!shift || shifts.some(({ grew }) => !grew) || isCount(shift)) return undefined;
  const isArgument = shift.isTime && /\([^=]*$/.test(shift.left) && !isCheck(pair.is.replace(/^\.verify/, ""));
  const name = waitIn(pair.text.is) ?? (isArgument ? "timeout" : undefined);
  return name && `${name} ${shift.text}`;
}

/** A test that checks more than it did may well need longer. */
const isAside = (edit: Edit, row: number, checks = 0): boolean =>
  edit.admits(row) || edit.growth(row, isCheck) <= checks;

function isSmall(edit: Edit, row: number): boolean {
  const rows = edit.added.get(row)?.added.slice(0, 20) ?? [];
  return edit.admits(row) || rows.filter((at) => /\w/.test(edit.code(at))).length <= 3;
}
