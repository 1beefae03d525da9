import { shareIn, wordsOf } from "#core/source/likeness.ts";
import { groupBy } from "#core/text/lists.ts";
import type { Finding } from "../kinds.ts";
import { EXPECTED } from "../rules/errors.ts";
import { type Edit, likelyAt } from "./edit.ts";
import { type Handler, handlersIn, IDLE, LOGS, RAISES } from "./handlers.ts";

/** A call that passed its error on in the first way, and drops it in the second. */
const DISCARDS: readonly { path: RegExp; passed: RegExp; dropped: RegExp }[] = [
  {
    path: /\.rs$/,
    passed: /[)t]\?|\.(?:unwrap|expect)\(/,
    dropped: /\.ok\(\)(?!\?)|^(?:let )?_ = (?!.*(?:\?|\.unwrap\(|\.expect\())|\bif let Ok\(|\.unwrap_or(?:_default)?\(/,
  },
  {
    path: /\.go$/,
    passed: /\berr :?= |^(?:(?:require|assert)\.NoError|Expect)\(/,
    dropped: /^(?:\w+, )*_ :?= /,
  },
  {
    path: /\.[cm]?[jt]sx?$/,
    passed: /\(/,
    dropped: /\.catch\((?:noop|\(?\w*\)? => (?:\{ ?\}|null|undefined|\[\]|console\.\w+\(.*)|console\.\w+)\)/,
  },
  { path: /\.(?:rb|rake)$/, passed: /./, dropped: /. rescue (?:nil|false|\[\])/ },
  { path: /\.py$/, passed: /\(/, dropped: /\b(?:ignore_errors=True|check=False|errors=["']ignore)/ },
  { path: /\.swift$/, passed: /\btry!? /, dropped: /\btry\? / },
  { path: /\.php$/, passed: /./, dropped: /(?<![\w"'\\])@(?:[a-z_]+\(|\$\w+->)/ },
  { path: /\.kts?$/, passed: /./, dropped: /^runCatching \{.*\}(?:\.getOrNull\(\))?$/ },
];
/** A term of a condition that lets one sort of error go. */
const EXEMPTION =
  /\bErr\(.*\) if .*=> Ok\(\(\)\)|(?:&&|\band) (?:!(?:errors\.(?:Is|As)|\w+\.Is\w+|strings\.Contains|is\w+)\(\w*[eE]rr|(?:errno|err|(?:e|ex|exc|err|error)\.(?:code|errno|kind\(\)|message)) !==? (?!nil|null|NULL|0)\S)/g;
/** A condition on the sort of an error, or on its message. */
const SORTS_ERROR =
  /^if\b.*(?:[iI]gnor\w*Err|\berrors\.(?:Is|As)\(|\b(?:e|ex|exc|err|error)\??\.(?:code|errno|[mM]essage|name|kind\(\)|Error\(\))|\berrno ==|(?:instanceof|\bis) \w+(?:Error|Exception)\b|\.(?:Inner)?Exception\b)/;
const EXIT_CODE = /(?<call>\b[eE]xit\()[1-9]\d*/;
const ROUTINE = /NotExist|NotFound|NoRows|EOF|Cancel|Abort|EINTR|EAGAIN|EEXIST/;
/** A larger hunk is a rewrite, in which rows that look alike need not be the same statement. */
const MAX_HUNK = 12;

/**
 * Errors that were passed on and are now dropped. Code that is new never passed any on. To let one sort of error go is
 * mostly part of a feature, unless the change `isSmall`.
 */
export function droppedErrors(edit: Edit, isSmall: boolean): Finding[] {
  const caught = byHandlers(edit, isSmall);
  const rows = new Set(caught.map(({ line }) => line - 1));
  const hunks = edit.hunks.filter(
    ({ removed, added }) =>
      Math.max(removed.length, added.length) <= MAX_HUNK && !added.some((row) => rows.has(row) || rows.has(row - 1)),
  );
  const others = hunks.flatMap(({ removed, added }) =>
    removed.length > 0 ? (byStatements(edit, removed, added, isSmall) ?? []) : (isSmall && byGuard(edit, added)) || [],
  );
  return [...caught, ...others];
}

function byHandlers(edit: Edit, isSmall: boolean): Finding[] {
  const { before, after } = edit;
  const old = handlersIn(before);
  const guards = groupBy(
    old.flatMap((handler) => handler.guarded.map((row) => ({ row, handler }))),
    ({ row }) => `${row}`,
  );
  const probes = new Set(
    edit.hunks.flatMap(({ removed }) =>
      removed.filter((row) => /^if\b.*(?:[eE]xists?|is_?[fF]ile)/.test(before.statement(row))),
    ),
  );
  return handlersIn(after).flatMap((handler) => {
    if (handler.fate === "passes" || handler.fate === "handles") return [];
    if (!isSmall && (handler.fate === "passes some" || !isBroad(handler))) return [];
    const work = handler.guarded.filter((row) => /\w\w/.test(after.statement(row)));
    const known = work.filter((row) => edit.origin(row) !== undefined);
    const [first] = known;
    if (first === undefined || known.length * 2 <= work.length) return [];
    // Trying in place of asking first lets nothing new go.
    if ([1, 2, 3, 4].some((step) => probes.has((edit.origin(first) ?? 0) - step))) return [];
    const earlier = known.flatMap((row) => guards.get(`${edit.origin(row)}`) ?? []).map((guard) => guard.handler);
    if (earlier.length === 0 && (after.language === "go" || !edit.isAdded(handler.row))) return [];
    const what = weakening(handler, [...new Set(earlier)]);
    return what ? likelyAt(after, handler.row, "error-swallowed", what, first) : [];
  });
}

const isBroad = ({ names }: Handler): boolean =>
  names.every((name) => /^(?:(?:Base)?Exception|Throwable|StandardError)$/.test(name));

/** `earlier` are the handlers that the same statements had. */
function weakening({ names, fate, text }: Handler, earlier: readonly Handler[]): string | undefined {
  const isExpected = names.length <= 1 && EXPECTED.test(earlier.length > 0 ? text.replace("expected)", "") : text);
  if (isExpected || earlier.some((old) => old.text === text)) return undefined;
  const catching = earlier.filter((old) => old.fate !== "passes");
  const same = earlier.find((old) => old.names.join() === names.join());
  if (same) {
    if (same.fate !== "passes" || catching.some((old) => old.names.join() === names.join())) return undefined;
    return fate === "drops" ? "error no longer passed on" : "error passed on only in some cases";
  }
  if (catching.some(isBroad)) return undefined;
  const fresh = names.filter((name) => !catching.some((old) => old.names.includes(name)) && !EXPECTED.test(name));
  if (names.length > 0 && fresh.length === 0) return undefined;
  return `${fresh.join(", ") || "error"} now caught and dropped`;
}

/** A new way out for one sort of error, just before the old code that reports it. */
function byGuard({ after }: Edit, added: readonly number[]): Finding | undefined {
  const [head, ...body] = added.filter((row) => /^[^#]*\w/.test(after.statement(row)));
  if (head === undefined) return undefined;
  const condition = after.statement(head);
  if (!SORTS_ERROR.test(condition) || EXPECTED.test(condition) || ROUTINE.test(condition)) return undefined;
  const statements = body.map((row) => after.statement(row));
  const leaves = [condition, ...statements].some((text) => /\b(?:return(?: nil| null| None)?|continue);?$/.test(text));
  const next = [1, 2, 3].map((step) => after.statement((added.at(-1) ?? 0) + step));
  const wasReported = next.some((text) => RAISES.test(text));
  return leaves && wasReported && statements.every((text) => IDLE.test(text) || LOGS.test(text))
    ? likelyAt(after, head, "error-swallowed", "one more error let through")
    : undefined;
}

function byStatements(
  { before, after }: Edit,
  removed: number[],
  added: number[],
  isSmall: boolean,
): Finding | undefined {
  const was = removed.map((row) => before.statement(row));
  const is = added.map((row) => after.statement(row));
  const found = (index: number, what: string) => likelyAt(after, added[index] ?? 0, "error-swallowed", what);
  const raised = (statements: string[]) => statements.filter((statement) => RAISES.test(statement));

  for (const { passed, dropped } of DISCARDS.filter(({ path }) => path.test(after.path))) {
    const drops = (statements: string[]) => statements.filter((statement) => dropped.test(statement)).length;
    if (drops(is) <= drops(was) || raised(is).length > 0) continue;
    if (
      after.language === "go" &&
      !was.some((statement) => RAISES.test(statement) || /NoError|^Expect/.test(statement))
    )
      continue;
    const calls = new Set(was.filter((statement) => passed.test(statement)).map(callIn));
    const index = is.findIndex((statement) => dropped.test(statement) && calls.has(callIn(statement) ?? ""));
    if (index !== -1) return found(index, "error no longer passed on");
  }

  const succeeds = is.findIndex((statement) =>
    was.some((old) => old !== statement && old.replace(EXIT_CODE, "$<call>0") === statement),
  );
  if (succeeds !== -1) return found(succeeds, "failure now exits with 0");

  if (!isSmall) return undefined;
  const isOnlyReturn = raised(was).length === 1 && is.filter(Boolean).length === 1 && was.filter(Boolean).length === 1;
  const succeeded = is.findIndex((statement) => /^return (?:nil|Ok\(\(\)\));?$/.test(statement));
  if (isOnlyReturn && succeeded !== -1) return found(succeeded, "error no longer passed on");

  const [from, to] = [was.join(" "), is.join(" ")];
  const exemptions = (text: string) => text.match(EXEMPTION)?.length ?? 0;
  const isSameCheck = is.filter(Boolean).length <= was.length + 3 && shareIn(from, wordsOf(to)) === 1;
  if (isSameCheck && exemptions(to) > exemptions(from) && !EXPECTED.test(to))
    return found(
      is.findLastIndex((statement) => /!|=> Ok/.test(statement)),
      "one more error let through",
    );

  const messages = raised(was).flatMap((statement) => /["'`][^"'`]{12,}/.exec(statement) ?? []);
  const logged = is.findIndex(
    (statement) =>
      LOGS.test(statement) &&
      !was.includes(statement) &&
      messages.some((text) => shareIn(text, wordsOf(statement)) >= 0.7),
  );
  return logged !== -1 && raised(is).length === 0 ? found(logged, "error now only logged") : undefined;
}

/** The first call of a statement, or all of a statement without brackets. */
function callIn(statement: string): string | undefined {
  const bare = statement.replace(
    / rescue .*|\b(?:Ok|Some|\w+\.NoError|Expect)\(|, (?:ignore_errors|check|errors)=[^,)]+/g,
    "",
  );
  return /\w+!?\((?:[^()]{0,200}\))?/.exec(bare)?.[0] ?? (bare || undefined);
}
