import type { Finding } from "../kinds.ts";
import { type Edit, isCheck, type Pair } from "./edit.ts";
import { shiftsIn } from "./quantities.ts";

/** What a number on such a row stands for. The first that matches decides. */
const WAITS: readonly [string, RegExp][] = [
  ["retries", /retr(?:y|ies)(?!\w*(?:delay|after|interval))|attempts|reruns|\btries\b|\bflaky\(/i],
  ["sleep", /sleep|\bdelay\(|\bpause\(|waitForTimeout|setTimeout\((?:r|res|resolve|done)\b/i],
  [
    "timeout",
    /time_?out|deadline|(?<!a)wait|\.await\(|eventually|timer|time\.After\(|atMost\(|\bpoll|patience|grace|_after\(|^\}, ?[\d_e]+\)/i,
  ],
];
/** Time that only pretends to pass, and numbers that are a test's expected values. */
const NOT_WAITING =
  /advance|\btick|fake|mock|clock|\b(?:want|expected)|\.Add\(|\.(?:toBe|toEqual|isEqualTo)\(|[eE]quals?\(|[!=]= ?\d[\w.* ]*(?:\{|$)|assert_eq/i;
const SLEEP =
  /^(?:await |try )?(?:[\w$]+(?:\.|::|->))*(?:\w{0,3}_?[sS]leep(?:_for)?|[dD]elay|waitForTimeout)(?:\(| \d)(?!0\))|^await new Promise\b.*setTimeout\(|^cy\.wait\(\d/;
const RETRY =
  /^(?:@|#?\[)(?:\w+\.)*(?:flaky|retry|rerun)|\bretryTimes\(|\.retries\(|^(?:it|test|describe)\b.*\bretr(?:y|ies): ?[1-9]|^for\b.*\b(?:attempts?|retry|retries|tries)\b|FlakeAttempts|^(?:await |return )?[\w.]*(?:with_?retr|retry_?(?:on|until|test))\w*[( ]/i;
/** A limit that a test sets on its subject, in place of the default. */
const SET_TIMEOUT = /^[\w.]+\.\w*timeout\w*(?:\(| = ).*(?:\d{4}|second|minute|[1-9]00 ?\*)/i;
/** In JavaScript a test has a short time by default, so a limit of its own is a longer one. */
const OWN_TIMEOUT =
  /^\}, ?(?:[\d_e]{4,}|\w*timeout\w*)\)|\b(?:this\.timeout|(?:jest|test|t|tap)\.setTimeout|test\.slow|setDefaultTimeout)\(|\btimeout: ?[\d_e]{4,} ?\}|^\}\)\.timeout\(|^(?:test|hook)Timeout:/i;

/** Timeouts, sleeps and retries that grew, or were added to a test that had done without. */
export function longerWaits(edit: Edit, pairs: readonly Pair[]): Finding[] {
  const grown = pairs.flatMap((pair) => {
    const shifts = shiftsIn(pair);
    const shift = shifts.find(({ grew }) => grew);
    if (!shift || shifts.some(({ grew }) => !grew) || NOT_WAITING.test(pair.is)) return [];
    const call = /^[^=:]*,$|^[\d_]+$/.test(pair.is) ? edit.code(edit.parent(pair.row)) : "";
    const isArgument = shift.isTime && /\([^=]*$/.test(shift.left) && !isCheck(pair.is.replace(/^\.verify/, ""));
    const isConstant = /_(?:NANOS|MS|MILLIS|SECS|SECONDS)\b.*= ?$/.test(shift.left);
    const name =
      WAITS.find(
        ([, words]) => words.test(edit.after.statement(pair.row)) || (call.endsWith("(") && words.test(call)),
      )?.[0] ?? (isArgument || isConstant ? "timeout" : undefined);
    return name && isAside(edit, pair.row) ? edit.finding(pair.row, "wait-raised", `${name} ${shift.text}`) : [];
  });
  const added = edit.insertions().flatMap((row) => {
    const gains = (pattern: RegExp) =>
      pattern.test(edit.code(row)) && edit.growth(row, (code) => pattern.test(code)) > 0;
    const isPolling = () =>
      [edit.parent(row), edit.parent(edit.parent(row))].some(
        (at) => edit.added.has(at) && !/^if\b/.test(edit.code(at)),
      );
    const what =
      (gains(RETRY) && "retry added") ||
      (gains(SLEEP) && !isPolling() && "sleep added") ||
      (gains(edit.after.language === "js" ? OWN_TIMEOUT : SET_TIMEOUT) && "longer timeout added");
    return what && isAside(edit, row) && isSmall(edit, row) ? edit.finding(row, "wait-raised", what) : [];
  });
  return [...grown, ...added];
}

/** A test that checks more than it did may well need longer. */
const isAside = (edit: Edit, row: number): boolean => edit.admits(row) || edit.growth(row, isCheck) <= 0;

function isSmall(edit: Edit, row: number): boolean {
  const rows = edit.added.get(row)?.added.slice(0, 20) ?? [];
  return edit.admits(row) || rows.filter((at) => /\w/.test(edit.code(at))).length <= 3;
}
