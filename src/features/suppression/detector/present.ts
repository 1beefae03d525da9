import type { Source } from "#core/source/source.ts";
import { unwrap, type View } from "#core/source/unwrap.ts";
import { fold } from "#core/text/text.ts";
import { marksInComments } from "./comments.ts";
import type { Mark, Unjudged } from "./kinds.ts";
import { CHECK_RULES } from "./rules/checks.ts";
import { ERROR_RULES } from "./rules/errors.ts";
import type { Rule } from "./rules/rule.ts";
import { TEST_RULES } from "./rules/tests.ts";
import { testAt, testCases } from "./test-cases.ts";

export type Present = Unjudged & Pick<Mark, "marker">;

const RULES = [...TEST_RULES, ...CHECK_RULES, ...ERROR_RULES];

/** Every suppression that stands in a file, old or new. */
export function suppressionsIn(source: Source, wasLive: (statement: string) => boolean = () => false): Present[] {
  const tests = testCases(source);
  const marks = [...marksByRules(source), ...marksInComments(source, wasLive)];

  function subjectOf({ kind, row }: Mark): string {
    const test = kind.startsWith("test-") ? testAt(source, tests, row) : undefined;
    if (test) return test.name;
    // `catch {}` and `continue-on-error` come after what they excuse; a directive comes before.
    const isAfter = /^(?:\} ?)?(?:catch|except|rescue|Err)\b|^[\w-]+: ?\w+$/.test(source.statement(row));
    return isAfter ? source.nearestStatement(row - 1, -1) : source.nearestStatement(row, 1);
  }

  return marks.map((mark) => ({
    file: source.path,
    line: mark.row + 1,
    kind: mark.kind,
    text: source.text(mark.row),
    subject: mark.subject ?? subjectOf(mark),
    marker: mark.marker,
  }));
}

function marksByRules(source: Source): Mark[] {
  const { language, isTest, path } = source;
  const applying = RULES.filter(
    (rule) => rule.languages.includes(language) && (isTest || !rule.testsOnly) && rule.path?.test(path) !== false,
  );
  const views: View[] = [unwrap(source.masks), { masks: source.masks, origin: (position) => position }];
  return applying.flatMap((rule) => {
    const [unwrapped = [], asWritten = []] = views.map((view) => matchesOf(rule, view, source));
    const rows = new Set(unwrapped.flatMap(({ first, last }) => [first, last]));
    const matches = [...unwrapped, ...asWritten.filter(({ first, last }) => !rows.has(first) && !rows.has(last))];
    return matches.flatMap(({ text, first, last }) => {
      const { kind, unless } = rule;
      const around = source.rows.strings.slice(kind === "test-skipped" ? Math.max(0, first - 1) : first, last + 1);
      if (unless?.test(around.join("\n").trimEnd())) return [];
      // These two match a command line up to the flag or operator that matters. The command may change freely.
      const row = kind === "cannot-fail" || kind === "test-excluded" ? last : first;
      return { kind, row, marker: kind === "cannot-fail" ? "" : fold(text) };
    });
  });
}

/** Each with its first and last row. */
function matchesOf({ pattern, on = "code" }: Rule, { masks, origin }: View, source: Source) {
  return [...masks[on].matchAll(pattern)].map(({ index, 0: text }) => ({
    text,
    first: source.rowAt(origin(index)),
    last: source.rowAt(origin(index + Math.max(0, text.trimEnd().length - 1))),
  }));
}
