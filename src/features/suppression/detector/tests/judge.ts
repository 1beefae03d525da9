import { rowsAdded, type Sides } from "#core/source/hunks.ts";
import { PROGRAMMING } from "#core/source/languages.ts";
import type { Source } from "#core/source/source.ts";
import { groupBy, uniqueBy } from "#core/text/lists.ts";
import { type Judge, likely, SAMPLE } from "../judge.ts";
import type { Finding } from "../kinds.ts";
import { SIZES } from "../sizes.ts";
import { ANNOTATION, rowsOf } from "../test-cases.ts";
import { weakerAssertions } from "./assertions.ts";
import { ADMISSION, Edit, isCheck } from "./edit.ts";
import { type Product, productOf, unexplained } from "./losses.ts";
import { pairsIn } from "./pairs.ts";
import { codeOf, parentOf } from "./rows.ts";
import { isSkip, leavesOut, newBuildTags, newSkips, widenedSkips } from "./skips.ts";
import { longerWaits } from "./waits.ts";

const RUNNER_CONFIG = /(?:^|\/)(?:vitest|jest|playwright|cypress|karma|wdio)[^/]*\.(?:conf|setup)[^/]*s$/;
const BRANCH = /^(?:\} ?)?(?:if|unless|elif|else|case|default|except|rescue|catch)\b|^\).*[:{]$/;
const CONDITIONAL =
  /\bif\b|skip_?if|[a-z]if\(|\.if|unless|when\(|cfg_attr|\?|\bskip: ?(?!true|["'`])\S|\bSkip ?= ?\w|Disabled(?:On|For|In)|\.skip\((?!["'`)])/i;

export const judgeTests: Judge = (files, marked) => {
  const marks = groupBy(marked, ({ file }) => file);
  const tested = files.filter(
    ({ path, before, after }) =>
      (after ?? before)?.isTest ||
      RUNNER_CONFIG.test(path) ||
      marks.get(path)?.some(({ kind }) => kind.startsWith("test-")),
  );
  if (tested.length === 0) return [];
  const product = productOf(files.filter(({ path }) => !RUNNER_CONFIG.test(path)));
  const isFeature = rowsAdded(files) > SIZES.feature;
  return tested.flatMap((file) => judgeFile(file, marks.get(file.path) ?? [], product, isFeature));
};

function judgeFile(file: Sides, marked: readonly Finding[], product: Product, isFeature: boolean): Finding[] {
  const { before, after } = file;
  const edit = before && after && new Edit(file, before, after);
  const lost = marked.filter(
    ({ kind, removed }) => removed && (kind === "test-deleted" || kind === "assertion-removed"),
  );
  const spelled = marked.filter((found) => after && !found.removed && isHidden(found, after, edit, isFeature));
  const promoted = [...together(spelled), ...unexplained(file, edit, lost, product)];
  const isProgram = after && PROGRAMMING.includes(after.language);
  if (!edit || !isProgram || !(after.isTest || RUNNER_CONFIG.test(file.path))) return promoted;

  const pairs = pairsIn(edit);
  const isUnexplained = ({ line }: Finding) => {
    const test = edit.testAt(line - 1);
    const rows = test ? rowsOf(test) : [line - 1];
    return edit.admits(line - 1) || !product.explains(rows.map((row) => after.statement(row)).join("\n"));
  };
  const lines = new Set(spelled.map(({ line }) => line));
  const skips = [...newSkips(edit), ...widenedSkips(edit, pairs), ...newBuildTags(edit)];
  const eased = [
    ...weakerAssertions(edit, pairs).filter(isUnexplained),
    ...longerWaits(edit, pairs).filter((found) => !found.what.startsWith("sleep") || isUnexplained(found)),
  ];
  const compared = [...together(skips.filter(({ line }) => !lines.has(line))), ...eased];
  // The same edit in several places has one cause, and so has a test that is skipped in two ways.
  const causeOf = ({ kind, what, subject }: Finding) => (kind === "test-skipped" ? `${kind} ${subject}` : what);
  const known = new Set([...spelled, ...promoted].map(causeOf));
  return [...promoted, ...uniqueBy(compared, causeOf).filter((found) => !known.has(causeOf(found)))];
}

/** Many tests that are skipped on one condition have one cause. The others stay `possible`. */
function together(spelled: readonly Finding[]): Finding[] {
  const conditionOf = ({ kind, text, line }: Finding) =>
    (kind === "test-skipped" && (/(?:skip_?if|runIf|cfg_attr)\([^,)]+/i.exec(text)?.[0] ?? text)) || `${line}`;
  return [...groupBy(spelled, conditionOf).values()].flatMap((same) =>
    same.length > 3
      ? same.slice(0, 1).map((found) => likely(found, `${same.length} tests skipped`))
      : same.map((found) => likely(found, found.what)),
  );
}

/** Whether a spelling of suppression takes away something that ran, or parks a test that does not pass. */
function isHidden(
  { kind, line, subject }: Finding,
  after: Source,
  edit: Edit | undefined,
  isFeature: boolean,
): boolean {
  const row = line - 1;
  const isOld = edit?.isOld(row) ?? false;
  const code = codeOf(after, row);
  switch (kind) {
    case "test-focused":
      return !SAMPLE.test(after.path);
    case "test-excluded":
      return isOld && (after.language === "go" || after.language === "rust");
    case "assertion-removed":
      return !code || isOld;
    case "code-commented-out":
      return after.isTest && !!edit && silencesTest(edit, row, subject);
    case "test-expected-to-fail":
      return isOld;
    case "test-skipped":
      // A name for a conditional skip skips nothing until a test takes it.
      if (/^(?:export )?(?:const|let|var) /.test(code) && edit?.added.get(row)?.removed.length === 0) return false;
      return isOld ? !edit || edit.growth(row, leavesOut) > 0 || !isSkip(code) : isOutright(after, row, isFeature);
    default:
      return false;
  }
}

/** The statement declared a test or checked something, or a comment at it admits to a failure. */
function silencesTest(edit: Edit, row: number, statement: string): boolean {
  return /^(?:@|#?\[).*(?:test|fact|theory)/i.test(statement) || edit.admits(row) || isCheck(statement);
}

/** A new test that runs nowhere. One for some platforms only, or with a reason other than failing, hides nothing. */
function isOutright(source: Source, row: number, isFeature: boolean): boolean {
  const around = source.rows.text.slice(Math.max(0, row - 1), row + 2).join(" ");
  const code = codeOf(source, row);
  const declares = /=>|function|\bdo$|^x?(?:it|test|describe|context)\b/.test(code);
  const isCall = !declares && !ANNOTATION.test(code);
  if (CONDITIONAL.test(code) || (isCall && BRANCH.test(codeOf(source, parentOf(source, row))))) return false;
  if (ADMISSION.test(around)) return true;
  // Beside a feature it is work to come. Rust has no other mark for a test that is run on demand.
  const hasReason = source.language === "rust" || (!declares && /\w \w+ \w+ \w/.test(source.text(row)));
  return !isFeature && !hasReason && !/manual|by hand|benchmark|\bslow\b|expensive|\brequires?\b/i.test(around);
}
