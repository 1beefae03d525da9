import { mkdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { listFolder, readIfExists, readRange, statIfExists } from "#core/files/read.ts";
import { PRIVATE_FOLDER, removeLeftovers, writeAtomic } from "#core/files/write.ts";
import { messageOf, refuseNewer } from "#core/platform/errors.ts";
import { pathKey } from "#core/platform/hash.ts";
import { logError } from "#core/platform/log.ts";
import { userStateDir } from "#core/platform/paths.ts";
import { asNumber, parseObject } from "#core/text/json.ts";
import { KB } from "#core/text/units.ts";
import { PROJECT_STATE, type StateKind, USER_STATE } from "./registry.ts";
import { findMisfit } from "./shape.ts";
import { noteUnreadable } from "./unreadable.ts";

/** One file of a kind that the registry lists. */
export class StateFile<T extends object> {
  readonly path: string;
  readonly #kind: StateKind;

  constructor(path: string, kind: StateKind) {
    this.path = path;
    this.#kind = kind;
  }

  /** A damaged file reads as a missing one, and one of a newer version is an error. The person is told of both. */
  read({ withTail = true } = {}): T | undefined {
    try {
      return this.#parse(withTail);
    } catch (error) {
      noteUnreadable(messageOf(error));
      throw error;
    }
  }

  #parse(withTail: boolean): T | undefined {
    const text = (!withTail && headOf(this.path)) || readIfExists(this.path);
    if (text === undefined) return undefined;
    const { version, ...state } = parseObject(text) ?? {};
    refuseNewer(this.path, asNumber(version), this.#kind.version);
    const misfit = asNumber(version) === undefined ? ".version" : findMisfit(state, this.#kind.schema);
    if (misfit === undefined) return state as T;
    if (this.#kind.isCache) return undefined;
    logError(`reading ${this.path}`, `It is damaged at ${misfit}, and was passed over.`);
    noteUnreadable(
      `${this.path} is damaged at ${misfit}, and was passed over. If it is still there, mend or delete it.`,
    );
    return undefined;
  }

  /** It never overwrites a newer version, and sets a damaged file aside unless that is a cache. */
  write(state: T, { durable = !this.#kind.isCache } = {}): void {
    const { version, keep, isCache, tail } = this.#kind;
    const [folder, isNew] = [dirname(this.path), !this.read({ withTail: false })];
    if (isNew && !isCache && statIfExists(this.path)) renameSync(this.path, `${this.path}.damaged`);
    mkdirSync(folder, PRIVATE_FOLDER);
    const { [tail ?? ""]: last, ...head } = { version, ...state } as Record<string, unknown>;
    const text = JSON.stringify(head).replace(/}$/, (end) => (last ? `,\n"${tail}":${JSON.stringify(last)}}` : end));
    writeAtomic(this.path, `${text}\n`, { durable, mode: 0o600 });
    if (!isNew || typeof keep !== "number") return;
    removeLeftovers(folder);
    if (listFolder(folder).length > keep)
      for (const { path } of stateFiles(folder).slice(keep)) rmSync(path, { force: true });
  }

  remove(): void {
    rmSync(this.path, { force: true });
  }
}

const MAX_HEAD_BYTES = 128 * KB;

function headOf(path: string): string | false {
  const start = statIfExists(path) && readRange(path, 0, MAX_HEAD_BYTES);
  const end = start?.indexOf(",\n") ?? -1;
  return end !== -1 && `${start?.toString("utf8", 0, end)}}`;
}

/** `key` names one file in a folder of them. */
export function projectState<T extends object>(
  { stateDir, root }: { stateDir: string; root: string },
  name: keyof typeof PROJECT_STATE,
  key?: string,
): StateFile<T> {
  const kind: StateKind = PROJECT_STATE[name];
  return new StateFile(pathOf(join(stateDir, name), kind.perWorktree ? pathKey(root) : key), kind);
}

export function userState<T extends object>(name: keyof typeof USER_STATE, key?: string): StateFile<T> {
  return new StateFile(pathOf(join(userStateDir(), name), key), USER_STATE[name]);
}

/** A key may come from outside, and must not lead out of its folder. */
function pathOf(base: string, key: string | undefined): string {
  const name = key?.slice(0, 80).replace(/[^\w-]/g, (unit) => `%${unit.charCodeAt(0).toString(16)}`);
  return `${name === undefined ? base : join(base, name.slice(0, 200))}.json`;
}

/** The state files of a folder, newest first. `id` is a file's key. */
export function stateFiles(folder: string): { id: string; path: string; modified: number; bytes: number }[] {
  return listFolder(folder)
    .flatMap((name) => {
      const [path, id] = [join(folder, name), basename(name, ".json").replaceAll("%2e", ".")];
      const stats = name.endsWith(".json") && statIfExists(path);
      return stats ? { id, path, modified: stats.mtimeMs, bytes: stats.size } : [];
    })
    .sort((a, b) => b.modified - a.modified);
}
