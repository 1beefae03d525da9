import { chmodSync, lstatSync, mkdirSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { HandoverError, hasCode, messageOf, unlessMissing } from "#core/platform/errors.ts";
import { isRunning } from "#core/platform/processes.ts";
import { listFolder, statIfExists } from "./read.ts";

export const PRIVATE_FOLDER = { recursive: true, mode: 0o700 } as const;

export interface WriteOptions {
  /** By default, the mode of the file that is replaced. */
  mode?: number;
  /** False for a cache, which need not wait for the disk. */
  durable?: boolean;
}

/**
 * The one way to write a file: it is the old one or the new one at every moment. A link stays a link,
 * and the mode is kept. write-file-atomic and atomically both ignore a short write, so on a full disk
 * they replace a good file with a cut one.
 */
export function writeAtomic(path: string, data: string | Buffer, options: WriteOptions = {}): void {
  try {
    const target = unlessMissing(() => realpathSync.native(path)) ?? path;
    const temporary = temporaryPath(target);
    const mode = options.mode ?? statIfExists(target)?.mode;
    mkdirSync(dirname(target), { recursive: true });
    try {
      if (lstatSync(temporary, { throwIfNoEntry: false })) rmSync(temporary);
      writeFileSync(temporary, data, { flag: "wx", flush: options.durable ?? true, mode });
      if (mode !== undefined) chmodSync(temporary, mode);
      renamePatiently(temporary, target);
    } catch (error) {
      rmSync(temporary, { force: true });
      throw error;
    }
  } catch (error) {
    throw new HandoverError(`Could not write ${path}, so it is unchanged: ${messageOf(error)}`, { cause: error });
  }
}

/** A name beside `path` that no other running process uses. */
function temporaryPath(path: string): string {
  return `${path}.${process.pid}.tmp`;
}

/** Removes the temporary files that killed writers left. In a folder that is not ours, only those for `file`. */
export function removeLeftovers(folder: string, file?: string): void {
  for (const name of listFolder(folder)) {
    const [, target, pid] = /^(.+)\.(\d+)\.tmp$/.exec(name) ?? [];
    if (pid && (file ?? target) === target && !isRunning(Number(pid))) rmSync(join(folder, name), { force: true });
  }
}

/** On Windows a rename fails for a moment while a reader or a virus scanner has the file open. */
export function renamePatiently(from: string, to: string, attempts = 20): void {
  try {
    renameSync(from, to);
  } catch (error) {
    if (process.platform !== "win32" || attempts <= 1 || !hasCode(error, "EPERM", "EBUSY", "EACCES")) throw error;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    renamePatiently(from, to, attempts - 1);
  }
}
