// The settings that decide what is committed, shared, sent or guarded, where a mistake or a clone must not err on the loose side.

import type { JsonObject } from "#core/text/json.ts";
import { DEFAULT_SETTINGS, type Settings } from "./settings-schema.ts";

interface Careful<Value> {
  /** Every value, the most careful first. */
  order: readonly Value[];
  /** What stands in for a value that can't be read. */
  ifUnreadable?: Value;
  /** A project can't loosen the user's own value, or with `always`, where each value is careful in its way, change it. */
  userWins?: true | "always";
}

const GUARD: Careful<boolean> = { order: [true, false], userWins: true };
/** On, it keeps work safe. Off, it stores less. */
const STORE: Careful<boolean> = { order: [false, true], userWins: "always" };

const CAREFUL: { [Key in keyof Settings]?: Careful<Settings[Key]> } = {
  // A handover that can't read this one makes no commit and says so, but keeps the work in a snapshot.
  git: { order: ["off", "snapshot", "commit"], userWins: true },
  newFiles: { order: ["work", "all"], ifUnreadable: "work", userWins: true },
  atFullContext: { order: ["compact", "handover"], ifUnreadable: "compact", userWins: true },
  document: { order: ["local", "shared"], ifUnreadable: "local", userWins: true },
  guardCommands: GUARD,
  guardWipCommits: GUARD,
  noteSuppressions: GUARD,
  recordSuppressions: GUARD,
  reviewPasses: GUARD,
  snapshots: STORE,
  checkpoints: STORE,
  maxFileMegabytes: { order: [], userWins: "always" },
  offerTakeover: { order: [false, true], ifUnreadable: false, userWins: true },
  naming: { order: [false, true], ifUnreadable: false },
};

const ROWS = new Map(Object.entries<Careful<unknown>>(CAREFUL));

/** The project's settings over the user's, except where the user's are the more careful. */
export function overlay(user: JsonObject, project: JsonObject): JsonObject {
  const merged = { ...user, ...project };
  for (const [key, { order, userWins }] of ROWS) {
    if (!userWins || !(key in user)) continue;
    merged[key] =
      userWins === "always" ? user[key] : order.find((value) => value === user[key] || value === project[key]);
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
