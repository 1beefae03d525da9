import { shareIn, wordsOf } from "#core/source/likeness.ts";
import type { Source } from "#core/source/source.ts";
import { commentBody } from "../comments.ts";
import { likely } from "../judge.ts";
import type { Finding } from "../kinds.ts";
import { type Edit, likelyAt } from "./edit.ts";

/** Directives that are routine on new code, and so are looked for only on old. */
const ON_OLD_CODE =
  /(?:\/[/*]|#|^\*) ?(?:pragma: ?no ?(?:cover|branch)|(?:istanbul|[cv]8) ignore|@codeCoverageIgnore(?!End)|LCOV_EXCL_(?:LINE|START)|:nocov:|[sS]tryker disable|NOLINT(?!END))|^warnings\.(?:filterwarnings|simplefilter)\(["']ignore|^\[ExcludeFromCodeCoverage|^# ?pragma (?:\w+ diagnostic ignored|warning ?\( ?disable)/;
/** It names no rule, so it also hides whatever goes wrong there later. */
const BLANKET =
  /@ts-(?:ignore|nocheck)|(?:eslint-disable(?:-next-line|-line)?|type: ?ignore|noqa|nolint(?::all)?|pylint: ?(?:skip-file|disable=all)|mypy: ?ignore-errors|rubocop: ?disable all|pragma warning disable) ?(?:\*\/)?$|allow\((?:warnings|clippy::all)\)|Suppress\w*\("all"\)/;
/** Three words, a link, or the one configuration that needs it. */
const REASON =
  /(?: --? | \/\/ | # |: |@ts-[\w-]+ |reason ?= ?"|Justification ?= ?")\W*\w[^ ]* [^ ]+ [^*]|https?:|\bcfg_attr\(/;
const PUT_OFF = /\b(?:todo|fixme|for now|temporar\w+|until|yet|deferred|later)\b|\/issues\/\d/i;
const SILENCES = /ignore|disable|noqa|nolint|nosec|allow\(|expect[(-]|suppress/i;
/** A row that holds nothing but a directive or an annotation. */
const ATTACHED = /^(?:#!?\[|@[\w:]+(?:\(.*)?$|\[\w+.*\]$|# ?(?:pragma|endif)|warnings\.|\{ ?\}$|\W*$)/;

/** The directives that silence a check of code which it covered before, or that silence every check. */
export function silencedChecks(source: Source, edit: Edit | undefined, marked: readonly Finding[]): Finding[] {
  const unmarked = (edit?.hunks ?? []).flatMap(({ removed, added }) =>
    removed.some((row) => ON_OLD_CODE.test(edit?.before.text(row) ?? ""))
      ? []
      : added
          .filter((row) => ON_OLD_CODE.test(source.rows.comments[row]?.trim() || source.statement(row)))
          .map((row) => likelyAt(source, row, "check-silenced", "")),
  );
  return [...marked, ...unmarked].flatMap((finding) => {
    const row = finding.line - 1;
    const directive =
      (!/^(?:#!?\[|@|\[|#pragma)/.test(finding.text) && source.rows.comments[row]?.trim()) || finding.text;
    const [isBlanket, hasReason] = [BLANKET.test(directive), isExplained(source, edit, row, directive)];
    if (edit && (isBlanket || !hasReason) && wasChecked(edit, row))
      return likely(finding, "check silenced on existing code");
    return isBlanket && !hasReason && !source.isTest ? likely(finding, "check silenced with no rule or reason") : [];
  });
}

/** A comment that stood above it before is about the code. */
function isExplained(source: Source, edit: Edit | undefined, row: number, directive: string): boolean {
  const isAbove = !source.statement(row - 1) && (!edit || edit.isAdded(row - 1));
  const above = isAbove ? commentBody(source.rows.comments[row - 1] ?? "") : "";
  const isProse = /\w+ \w+ \w+/.test(above) && !/^\s*(?:\/\/[/!]|\/?\*)/.test(source.rows.comments[row - 1] ?? "");
  const hasReason = REASON.test(directive.replace(/, /g, ",").replace(/(?:type|pyright|noqa|pragma): /, ""));
  return (hasReason || isProse) && !PUT_OFF.test(`${above} ${directive}`);
}

function wasChecked(edit: Edit, directive: number): boolean {
  const { before, after } = edit;
  let row = directive;
  while (row < directive + 8 && ATTACHED.test(after.statement(row))) row++;
  const origin = edit.origin(row);
  const text = after.text(directive);
  const isMoved = () => edit.hunks.some(({ removed }) => removed.some((at) => before.text(at) === text));
  if (origin === undefined || isMoved()) return false;
  // One that takes the place of another silences nothing new, unless it only names more.
  const replaced = edit.hunks.find(({ added }) => added.length === 1 && added[0] === directive)?.removed ?? [];
  const rows = new Set(row > directive ? [origin - 1, ...replaced] : []);
  const old = [before.rows.comments[origin] ?? "", ...[...rows].map((at) => before.text(at))]
    .filter((each) => SILENCES.test(each))
    .join(" ");
  const own = text.slice(text.search(SILENCES));
  const now = [...after.rows.text.slice(Math.max(0, directive - 1), row), after.rows.comments[row]].join(" ");
  const share = (part: string, whole: string) =>
    shareIn(part.replaceAll("-", "_"), wordsOf(whole.replaceAll("-", "_")));
  return !old || (!BLANKET.test(old) && share(old, now) === 1 && share(own, old) < 1);
}
