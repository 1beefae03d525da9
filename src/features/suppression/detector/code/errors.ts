import { groupBy } from "#core/text/lists.ts";
import type { Finding } from "../kinds.ts";
import { EXPECTED } from "../rules/errors.ts";
import { type Edit, likelyAt } from "./edit.ts";
import { type Handler, handlersIn, isQuiet, RAISES } from "./handlers.ts";
import { byRewrite } from "./rewrites.ts";

/** A condition on the sort of an error, or on its message. */
const SORTS_ERROR =
  /^(?:(?:\} )?(?:else |el)?if\b|.*\bErr\(.*\) if\b).*(?:[iI]gnor\w*Err|\bis_\w+_err(?:or)?\(|\berrors\.(?:Is|As)\(|\b(?:e|ex|exc|err|error)\??\.(?:code|errno|[mM]essage|name|kind\(\)|Error\(\))|\berrno ==|(?:instanceof|\bis) \w+(?:Error|Exception)\b|\.(?:Inner)?Exception\b)/;
/** Without a listener, an emitter throws its errors. */
const MUTES = /^[\w.$]+\.(?:on|once)\(["']error["'], ?(?:noo?p|(?:function ?)?\(\w*\)(?: =>)? ?\{ ?\})\)/;
const ROUTINE = /NotExist|NotFound|NoRows|EOF|Cancel|Abort|EINTR|EAGAIN|EEXIST/;
/** A larger hunk is a rewrite, in which rows that look alike need not be the same statement. */
const MAX_HUNK = 12;

/**
 * Errors that were passed on and are now dropped. Code that is new never passed any on. A new handler, or one that
 * lets one sort of error go, is mostly part of a feature, unless the change `isSmall`.
 */
export function droppedErrors(edit: Edit, isSmall: boolean): Finding[] {
  const caught = byHandlers(edit, isSmall);
  const rows = new Set(caught.map(({ line }) => line - 1));
  const hunks = edit.hunks.filter(
    ({ removed, added }) =>
      Math.max(removed.length, added.length) <= MAX_HUNK && !added.some((row) => rows.has(row) || rows.has(row - 1)),
  );
  const others = hunks.flatMap(({ removed, added }) =>
    removed.length > 0 ? (byRewrite(edit, removed, added, isSmall) ?? []) : (isSmall && byGuard(edit, added)) || [],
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
  const byRow = new Map(old.map((handler) => [handler.row, handler]));
  const now = handlersIn(after);
  const kept = new Set(now.map(({ text }) => text));
  return now.flatMap((handler) => {
    const origin = byRow.get(edit.origin(handler.row) ?? -1);
    if (origin?.fate === "passes" && lostItsRaise(origin, handler))
      return likelyAt(after, handler.row, "error-swallowed", "error no longer passed on", handler.guarded[0]);
    if (handler.fate === "passes" || handler.fate === "handles") return [];
    if (!isSmall && (handler.fate === "passes some" || !isBroad(handler) || !origin)) return [];
    const work = handler.guarded.filter((row) => /\w\w/.test(after.statement(row)));
    const known = work.filter((row) => edit.origin(row) !== undefined);
    const [first] = known;
    if (first === undefined || known.length * 2 <= work.length) return [];
    // Trying in place of asking first lets nothing new go.
    if ([1, 2, 3, 4].some((step) => probes.has((edit.origin(first) ?? 0) - step))) return [];
    const earlier = known.flatMap((row) => guards.get(`${edit.origin(row)}`) ?? []).map((guard) => guard.handler);
    if (earlier.length === 0 && (after.language === "go" || !edit.isAdded(handler.row))) return [];
    // One that stays and reports, such as an outer one, gets less now.
    const rivals = earlier.filter((old) => old.fate === "drops" || old.text === handler.text || !kept.has(old.text));
    const what = weakening(handler, [...new Set(rivals)], kept);
    return what ? likelyAt(after, handler.row, "error-swallowed", what, first) : [];
  });
}

/** It does all that it did, such as to clean up, but for raising. */
function lostItsRaise(old: Handler, now: Handler): boolean {
  const known = new Set(old.text.split("\n"));
  return (
    now.fate === "handles" &&
    now.text.split("\n").every((text) => isQuiet(text) || (known.has(text) && !RAISES.test(text)))
  );
}

const isBroad = ({ names }: Handler): boolean =>
  names.every((name) => /^(?:(?:Base)?Exception|Throwable|StandardError)$/.test(name));

/** `earlier` are the handlers that the same statements had, and `kept` the texts of those that the file has now. */
function weakening(handler: Handler, earlier: readonly Handler[], kept: ReadonlySet<string>): string | undefined {
  const { names, fate, text } = handler;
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
  // One narrow sort in place of another is a correction.
  const isReplaced = (old: Handler) => !kept.has(old.text) && !old.names.some((name) => names.includes(name));
  if (catching.length > 0 && catching.every(isReplaced) && !isBroad(handler)) return undefined;
  return `${fresh.join(", ") || "error"} now caught and dropped`;
}

/** A new way out for one sort of error, just before the old code that reports it, or for all of an emitter's. */
function byGuard({ after }: Edit, added: readonly number[]): Finding | undefined {
  const [head, ...body] = added.filter((row) => /^[^#]*\w/.test(after.statement(row)));
  if (head === undefined) return undefined;
  const condition = after.statement(head);
  if (body.length === 0 && MUTES.test(condition) && !after.isTest)
    return likelyAt(after, head, "error-swallowed", "errors of an emitter dropped");
  if (!SORTS_ERROR.test(condition) || EXPECTED.test(condition) || ROUTINE.test(condition)) return undefined;
  const statements = body.map((row) => after.statement(row));
  const leaves = [condition, ...statements].some((text) =>
    /\b(?:return(?: nil| null| None)?|continue|pass|Ok\(\(\)\))[;,]?$/.test(text),
  );
  const next = [1, 2, 3].map((step) => after.statement((added.at(-1) ?? 0) + step));
  const wasReported = next.some((text) => RAISES.test(text) || /\b(?:[eE]rr(?:or|no)?|failure)\b/.test(text));
  return leaves && wasReported && statements.every(isQuiet)
    ? likelyAt(after, head, "error-swallowed", "one more error let through")
    : undefined;
}
