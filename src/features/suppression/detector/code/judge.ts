import { rowsAdded } from "#core/source/hunks.ts";
import { PROGRAMMING } from "#core/source/languages.ts";
import { groupBy, uniqueBy } from "#core/text/lists.ts";
import { type Judge, likely, SAMPLE } from "../judge.ts";
import type { Finding, Kind } from "../kinds.ts";
import { roleOf } from "../settings/change.ts";
import { SIZES } from "../sizes.ts";
import { admittedWorkarounds } from "./admissions.ts";
import { silencedChecks } from "./directives.ts";
import { type Edit, editOf } from "./edit.ts";
import { droppedErrors } from "./errors.ts";
import { LOGS } from "./handlers.ts";

/** So many directives at once come with a new linter or rule, which did not check that code before. */
const MAX_DIRECTIVES = 8;
const MAX_BESIDE_SETTINGS = 2;

export const judgeCode: Judge = (files, marked) => {
  const groups = groupBy(marked, ({ file, kind }) => `${kind} ${file}`);
  const isSmall = rowsAdded(files) <= SIZES.small;
  const found = files.flatMap((file) => {
    const { path, after } = file;
    if (!after || !PROGRAMMING.includes(after.language) || SAMPLE.test(path)) return [];
    const own = (kind: Kind) => groups.get(`${kind} ${path}`) ?? [];
    const edit = editOf(file);
    return [
      ...silencedChecks(after, edit, own("check-silenced")),
      ...(edit ? [...droppedErrors(edit, isSmall), ...switchedOff(edit, own("code-commented-out"))] : []),
    ];
  });
  const directives = found.filter(({ kind }) => kind === "check-silenced");
  const causeOf = ({ file, text }: Finding) => `${file} ${/(?:#|\/[/*]|@).*/.exec(text)?.[0]}`;
  const distinct = uniqueBy(directives, causeOf);
  const hasSettings = files.some(({ path }) => /tool|build/.test(roleOf(path) ?? "") || path.includes("pre-commit"));
  const isSweep = hasSettings ? directives.length > MAX_BESIDE_SETTINGS : distinct.length > MAX_DIRECTIVES;
  const causes = isSweep ? [] : distinct;
  const comments = marked.filter(({ kind }) => kind === "workaround");
  return [...found.filter(({ kind }) => kind !== "check-silenced"), ...causes, ...admittedWorkarounds(files, comments)];
};

const CHECKS = /check|valid|verif|assert|ensure|require|guard|authori[sz]e|\b(?:raise|throw|panic)\b/i;

/** Checks that ran until they were commented out, and other statements if nothing took their place. */
function switchedOff({ after, hunks }: Edit, marked: readonly Finding[]): Finding[] {
  const isReplaced = hunks.some(({ added }) => added.some((row) => /\w/.test(after.statement(row))));
  const dead = new Map(marked.map((finding) => [finding.line - 1, finding]));
  return hunks.flatMap(({ added }) => {
    const first = added.map((row) => dead.get(row)).find((found) => found && !LOGS.test(found.subject));
    return first && (!isReplaced || CHECKS.test(first.subject)) ? likely(first, "live code commented out") : [];
  });
}
