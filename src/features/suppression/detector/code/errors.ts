import { groupBy } from "#core/text/lists.ts";
import type { Finding } from "../kinds.ts";
import { EXPECTED } from "../rules/errors.ts";
import { type Edit, likelyAt } from "./edit.ts";
import { type Handler, handlersIn } from "./handlers.ts";
import { byRewrite } from "./rewrites.ts";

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
  return [...caught, ...hunks.flatMap((hunk) => byRewrite(edit, hunk, isSmall))];
}

function byHandlers(edit: Edit, isSmall: boolean): Finding[] {
  const { before, after } = edit;
  const old = handlersIn(before);
  const guards = groupBy(
    old.flatMap((handler) => handler.guarded.map((row) => ({ row, handler }))),
    ({ row }) => `${row}`,
  );
  const byRow = new Map(old.map((handler) => [handler.row, handler]));
  return handlersIn(after).flatMap((handler) => {
    const origin = byRow.get(edit.origin(handler.row) ?? -1);
    // It does all that it did, such as to clean up, but for raising.
    if (origin?.fate === "passes" && handler.fate === "handles" && origin.text.startsWith(handler.text))
      return likelyAt(after, handler.row, "error-swallowed", "error no longer passed on", handler.guarded[0]);
    if (handler.fate === "passes" || handler.fate === "handles") return [];
    if (!isSmall && (handler.fate === "passes some" || !isBroad(handler) || edit.isAdded(handler.row))) return [];
    const work = handler.guarded.filter((row) => /\w\w/.test(after.statement(row)));
    const known = work.filter((row) => edit.origin(row) !== undefined);
    const [first] = known;
    if (first === undefined || known.length * 2 <= work.length) return [];
    const earlier = known.flatMap((row) => guards.get(`${edit.origin(row)}`) ?? []).map((guard) => guard.handler);
    if (earlier.length === 0 && !edit.isAdded(handler.row)) return [];
    const what = weakening(handler, [...new Set(earlier)]);
    return what ? likelyAt(after, handler.row, "error-swallowed", what, first) : [];
  });
}

const isBroad = ({ names }: Handler): boolean =>
  names.every((name) => /^(?:(?:Base)?Exception|Throwable|StandardError)$/.test(name));

/** `earlier` are the handlers that the same statements had. */
function weakening(handler: Handler, earlier: readonly Handler[]): string | undefined {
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
  return `${fresh.join(", ") || "error"} now caught and dropped`;
}
