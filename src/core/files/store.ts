import { mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { HandoverError } from "#core/platform/errors.ts";
import { asNumber, parseObject } from "#core/text/json.ts";
import { listFolder, readIfExists, statIfExists } from "./read.ts";
import { PRIVATE_FOLDER, removeLeftovers, type WriteOptions, writeAtomic } from "./write.ts";

/** The version of every JSON file in project state and user state. */
const STATE_VERSION = 1;

/** For what is kept of each working tree, and can be worked out again. */
export const WORKTREE_CACHE = { durable: false, keep: 50 };

export function refuseNewer(what: string, found: number | undefined, known: number): void {
  if (found === undefined || found <= known) return;
  throw new HandoverError(
    `${what} has format version ${found}, and this Handover knows version ${known}. Update Handover; nothing was changed.`,
  );
}

/** State that only Handover writes. A damaged file reads as a missing one. */
export function readState<T extends object>(path: string): T | undefined {
  const stored = parseObject(readIfExists(path) ?? "{}");
  if (asNumber(stored?.version) === undefined) return undefined;
  const { version, ...state } = stored ?? {};
  refuseNewer(path, asNumber(version), STATE_VERSION);
  return state as T;
}

/** With `keep`, only that many files of the folder stay. */
export function writeState<T extends object>(path: string, state: T, options?: WriteOptions & { keep?: number }): void {
  readState(path); // Refuses to overwrite a newer version.
  mkdirSync(dirname(path), PRIVATE_FOLDER);
  writeAtomic(path, `${JSON.stringify({ version: STATE_VERSION, ...state })}\n`, options);
  if (options?.keep) pruneState(dirname(path), options.keep);
}

/** The state files of a folder, newest first. */
export function stateFiles(folder: string): { path: string; modified: number; bytes: number }[] {
  return listFolder(folder)
    .filter((name) => name.endsWith(".json"))
    .flatMap((name) => {
      const stats = statIfExists(join(folder, name));
      return stats ? { path: join(folder, name), modified: stats.mtimeMs, bytes: stats.size } : [];
    })
    .sort((a, b) => b.modified - a.modified);
}

export function pruneState(folder: string, keep: number): void {
  removeLeftovers(folder);
  if (listFolder(folder).length <= keep) return;
  for (const { path } of stateFiles(folder).slice(keep)) rmSync(path, { force: true });
}

/** An id from outside as a file name that cannot leave its folder. */
export function stateFileName(id: string): string {
  return `${id
    .slice(0, 80)
    .replace(/[^\w-]/g, (unit) => `%${unit.charCodeAt(0).toString(16)}`)
    .slice(0, 200)}.json`;
}
