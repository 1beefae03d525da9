// The settings that decide what is committed, shared or sent, where a mistake or a clone must not err on the loose side.

import type { JsonObject } from "#core/text/json.ts";
import { DEFAULT_SETTINGS, type Settings } from "./settings-schema.ts";

interface Careful<Value> {
  /** Every value, the most careful first. */
  order: readonly Value[];
  /** What stands in for a value that can't be read. */
  ifUnreadable?: Value;
  /** A project can't loosen the user's own value. */
  userWins?: true;
}

const CAREFUL: { [Key in keyof Settings]?: Careful<Settings[Key]> } = {
  // A handover that can't read this one makes no commit and says so, but keeps the work in a snapshot.
  git: { order: ["off", "snapshot", "commit"], userWins: true },
  newFiles: { order: ["work", "all"], ifUnreadable: "work", userWins: true },
  atFullContext: { order: ["compact", "handover"], ifUnreadable: "compact", userWins: true },
  document: { order: ["local", "shared"], ifUnreadable: "local", userWins: true },
  offerTakeover: { order: [false, true], ifUnreadable: false },
  naming: { order: [false, true], ifUnreadable: false },
};

const ROWS = new Map(Object.entries<Careful<unknown>>(CAREFUL));

/** The project's settings over the user's, except where the user's are the more careful. */
export function overlay(user: JsonObject, project: JsonObject): JsonObject {
  const merged = { ...user, ...project };
  for (const [key, { order, userWins }] of ROWS) {
    if (userWins && key in user) merged[key] = order.find((value) => value === user[key] || value === project[key]);
  }
  return merged;
}

export function valueIfUnreadable(key: string): unknown {
  return ROWS.get(key)?.ifUnreadable;
}

/** What applies in place of a file that can't be used. Without its text, it may have held anything. */
export function salvage(text: string | undefined): JsonObject {
  const values = [...ROWS].flatMap(([key, { order, ifUnreadable }]) => {
    const given = text && new RegExp(`\\b${key}\\b["']?\\s*(?:[:=]|["'])\\s*["']?(\\w*)`, "i").exec(text)?.[1];
    if (text !== undefined && given === undefined) return [];
    const read = order.find((value) => String(value) === given?.toLowerCase());
    const fallback = DEFAULT_SETTINGS[key as keyof Settings];
    const value = read === undefined ? ifUnreadable : order.find((each) => each === read || each === fallback);
    return value === undefined ? [] : [[key, value]];
  });
  return Object.fromEntries(values);
}
