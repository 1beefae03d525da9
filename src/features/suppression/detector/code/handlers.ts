import type { Source } from "#core/source/source.ts";
import { pattern } from "../rules/rule.ts";

/** A `catch`, `except`, `rescue` or `with suppress`. */
export interface Handler {
  row: number;
  /** The rows whose errors it gets. */
  guarded: number[];
  /** The errors that it names. */
  names: string[];
  /** `handles` is anything else, such as a fallback or an answer to the caller. */
  fate: "passes" | "passes some" | "drops" | "handles";
  /** Its head and body. */
  text: string;
}

const MAX_ROWS = 80;
const CLAUSE = /^(?:\} ?|try ?\{.*\} ?)?(?:catch|except|rescue)\b(?![(:][^)]*=>|:.*,$)/;
const OPENING = /(?:^|[ =])(?:try ?[{:(]|try$|begin$|def |do(?: \|.*\|)?$)/;
const SUPPRESS = /^with (?:contextlib\.)?suppress\(/;

export const RAISES =
  /\b(?:throw|raise|panic!?|bail!|abort|reject|[fF]ail\w*|Fatal\w*)\b|\b[eE]xit[ (](?!0)|\bt\.Error|\bemit\(["']error|\breturn\b.*(?:\b\w*[eE]rr\b(?!\.)|Errorf\(|errors\.\w+\(|\bErr\()/;
export const LOGS =
  /^(?:[\w$@.>-]{0,40}?(?:[lL]og(?:ger|ging)?|LOG(?:GER)?|[cC]onsole|tracing|warnings|Debug|Trace|System\.(?:err|out))(?:\(\))?(?:\??\.|::|->|_)[\w.]+!?|(?:fmt\.)?[eEfF]?[pP]rint\w*!?|\w+\.(?:printStackTrace|Logf?)|error_log|warn!?|debug!?|puts|(?:\w+\._?)?log)[ (]/;
const EMPTY = /(?:null|undefined|nil|None|[fF]alse|[tT]rue|0|\[\]|\{\}|""|''|default|Unit|emptyList\(\))/;
const IDLE = pattern`^(?:pass|\.\.\.|continue|break|next|return|end|(?:return |[\w.]+ = )?${EMPTY}(?:, ${EMPTY})*|\W*);?$`;
const BRANCH = /^(?:\} ?)?(?:if|unless|when|else|elif)\b| (?:if|unless) /;

export const isQuiet = (statement: string): boolean => IDLE.test(statement) || LOGS.test(statement);

/** Found by indentation, which all of these languages keep in practice, and which a fragment has too. */
export function handlersIn(source: Source): Handler[] {
  return source.rows.code.flatMap((text, row): Handler | [] => {
    const head = text.trim();
    if (SUPPRESS.test(head))
      return { row, guarded: source.block(row, MAX_ROWS), names: namesIn(head), fate: "drops", text: head };
    if (!CLAUSE.test(head)) return [];

    const [, names = "", inline = ""] =
      /(?:catch|except|rescue)([^{]*?)(?:\{|(?<!:):(?![^(]*\)|:)|$)(.*)/.exec(head) ?? [];
    const under = source.block(row, MAX_ROWS);
    const body = [inline.replace(/\}$/, "").trim(), ...under.map((at) => source.rows.code[at]?.trim() ?? "")];
    return {
      row,
      guarded: head.startsWith("try") ? [row] : triedRows(source, row),
      names: namesIn(names),
      fate: fateOf(statementsOf(body)),
      text: [row, ...under].map((at) => source.statement(at)).join("\n"),
    };
  });
}

function namesIn(head: string): string[] {
  return head.replace(/ when \(.*/, "").match(/\b[A-Z]\w+\b(?!::)/g) ?? [];
}

function triedRows(source: Source, clause: number): number[] {
  for (let row = clause - 1; row >= Math.max(0, clause - MAX_ROWS); row--) {
    if (source.indent(row) === -1 || source.indent(row) > source.indent(clause)) continue;
    const statement = source.statement(row);
    if (OPENING.test(statement)) return /\btry ?\{.*\}$/.test(statement) ? [row] : source.block(row, MAX_ROWS);
    if (!CLAUSE.test(statement) && !/^[{}]$/.test(statement)) break;
  }
  return [];
}

/** Joins the rows of a call that is wrapped. */
function statementsOf(rows: readonly string[]): string[] {
  const statements: string[] = [];
  let depth = 0;
  for (const row of rows) {
    statements.push(depth > 0 ? statements.pop() + row : row);
    depth += row.split("(").length - row.split(")").length;
  }
  return statements.map((statement) => statement.slice(0, 500));
}

function fateOf(body: readonly string[]): Handler["fate"] {
  const raising = body.filter((statement) => !LOGS.test(statement.replace(/Fatal\w*/, " ")) && RAISES.test(statement));
  const branches = body.filter((statement) => BRANCH.test(statement));
  const rest = body.filter((statement) => !raising.includes(statement) && !branches.includes(statement));
  if (raising.length === 0)
    return rest.every(isQuiet) && branches.every((branch) => /[{:]$|^[^(]*$/.test(branch)) ? "drops" : "handles";

  // Some errors get out if a branch leaves early, or if the only statement raises on a condition.
  const leaves = body.some(
    (statement) => !raising.includes(statement) && /\b(?:return|continue|break|next)\b/.test(statement),
  );
  const fallsThrough = branches.length > 0 && body.filter((statement) => /\w/.test(statement)).length <= 2;
  if (!leaves && !fallsThrough) return "passes";
  return rest.every(isQuiet) ? "passes some" : "handles";
}
