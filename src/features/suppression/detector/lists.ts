import { PROGRAMMING } from "#core/source/languages.ts";
import type { Source } from "#core/source/source.ts";
import type { Kind, Mark } from "./kinds.ts";

/** A setting or a variable whose items are each left out of a check. */
interface List {
  kind: Kind;
  name: RegExp;
  path: RegExp;
  item?: RegExp;
}

const A_TEST = /test|spec|e2e|\.cy\./i;
const SOURCE_PATH = /^(?:\.\/|\^)?(?:src|app|lib|pkg|internal|packages)\/|\w\\?\.(?:[cm]?[jt]sx?|py|rb|php|go)\b/;

const LISTS: readonly List[] = [
  {
    kind: "test-excluded",
    name: /testPathIgnorePatterns|testIgnore|excludeSpecPattern|ignoreTestFiles|collect_ignore(?:_glob)?|norecursedirs|grepInvert/,
    path: /./,
  },
  {
    kind: "test-excluded",
    name: /exclude|ignore|modulePathIgnorePatterns/,
    path: /(?:vite|vitest|jest|karma|wdio|protractor|codecept)[^/]*\.(?:conf|workspace)|\.mocharc/,
    item: A_TEST,
  },
  {
    kind: "test-excluded",
    name: /(?:skip(?:ped)?|excluded?|disabled|ignored?|flaky|quarantined?|xfail(?:ed)?)_?(?:tests?|specs?|suites?|fixtures?)|(?:known|expected)_?(?:fail\w*|broken|flaky)|tests?_?to_?skip/i,
    path: /./,
  },
  {
    kind: "test-excluded",
    name: /skip(?:ped|s)?(?:_?list)?|quarantined?|xfails?/i,
    path: /test|spec|conformance/i,
    item: A_TEST,
  },
  {
    kind: "test-excluded",
    name: /(?:FAILING|BROKEN)_(?:TESTS|SPECS|CASES)|(?:SKIP(?:PED)?|EXCLUDED?)_CASES/,
    path: /./,
  },
  {
    kind: "check-silenced",
    name: /exclude|ignores|ignorePatterns|excludePaths|Exclude|skip-(?:files|dirs)/,
    path: /tsconfig|eslint|mypy|pyright|rubocop|phpstan|golangci/,
    item: SOURCE_PATH,
  },
  { kind: "check-silenced", name: /module(?=[^\]]{0,600}\][^[]{0,200}\bignore_errors = true)/, path: /pyproject/ },
  {
    kind: "check-silenced",
    name: /(?:extend[-_])?ignore|disable|per-file-ignores|ignoreErrors/,
    path: /pyproject|ruff|flake8|setup\.cfg|tox\.ini|pylintrc|golangci|phpstan|shellcheckrc/,
  },
];

/** What every project leaves out. */
export const ROUTINE =
  /node_modules|(?:^|\W)(?:dist|build|out|coverage|vendor|generated|fixtures?|tmp|\.git|\.next|\.?venv|__mocks__|helpers?|db\/schema)(?:\W|$)|\.(?:config|d)\.[jt]s|^(?:\w+\/)?\*\*\/\*[^/]*$|[dD]efault/;
const STARTS_LIST =
  /^ ?(?:[[({"'/]|%w|(?:new |frozen|hash)?[sS]et|(?:\w+\.)?(?:\w*[oO]f|asList)\(|map\[|&\[|vec!|array\(|$)/;
const MAX_ROWS = 200;

export function marksInLists(source: Source): Mark[] {
  const { strings } = source.masks;
  return LISTS.filter(({ path }) => path.test(source.path)).flatMap(({ kind, name, item = /\w/ }) => {
    const start = new RegExp(
      `(?<![\\w-])(?:${name.source})["']?(?: ?: ?[\\w[\\]<>]{1,40}(?= =))? ?(?:[:+]?=(?!=)|:)`,
      `g${name.flags}`,
    );
    return [...strings.matchAll(start)].flatMap(({ index, 0: opening }) => {
      const row = source.rowAt(index);
      const isQuoted = source.masks.code[index] === "_" && !/["']/.test(opening);
      const isAttribute = source.language === "csharp" && source.statement(row).startsWith("[");
      if (isQuoted || isAttribute || isForCoverage(source, row)) return [];
      const rest = strings.slice(index + opening.length, index + opening.length + 1000).split("\n")[0] ?? "";
      if (PROGRAMMING.includes(source.language) && (!STARTS_LIST.test(rest) || rest.endsWith("=> {"))) return [];
      return itemsFrom(source, row, rest)
        .filter(({ marker }) => item.test(marker) && !ROUTINE.test(marker))
        .map((mark) => ({ ...mark, kind, subject: mark.marker }));
    });
  });
}

/** The items on the rest of a row, and on the rows that are indented under it. */
function itemsFrom(source: Source, first: number, rest: string): { row: number; marker: string }[] {
  const needsQuotes = !["yaml", "ini"].includes(source.language);
  const items: { row: number; marker: string }[] = [];
  for (let row = first; row < Math.min(first + MAX_ROWS, source.rows.text.length); row++) {
    const text = row === first ? rest.replace(/\][^\]"']*:.*/, "") : source.statement(row);
    const isUnder =
      source.indent(row) > source.indent(first) ||
      (source.indent(row) === source.indent(first) && text.startsWith("- "));
    if (row > first && text && !isUnder) break;
    const quoted = text.match(/"[^"]+"|'[^']+'|(?<=^|[[ ,])\/[^ ]+\//g)?.map((word) => word.slice(1, -1));
    for (const marker of quoted ?? (needsQuotes ? [] : text.split(/^- |[,\s[\]]+/)))
      if (marker) items.push({ row, marker });
  }
  return items;
}

function isForCoverage(source: Source, row: number): boolean {
  for (let at = row; at >= Math.max(0, row - 20); at--) {
    if (
      /coverage/i.test(source.statement(at)) &&
      /[{[]/.test(source.statement(at)) &&
      (at === row || source.indent(at) < source.indent(row))
    )
      return true;
  }
  return false;
}
