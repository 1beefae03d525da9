import { chmodSync, mkdirSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { HandoverError, hasCode, messageOf, unlessMissing } from "./errors.ts";
import { isRunning } from "./processes.ts";
import { listFolder, statIfExists } from "./read.ts";

export const PRIVATE_FOLDER = { recursive: true, mode: 0o700 } as const;

/**
 * The one way to write a file: it is the old one or the new one at every moment. A link stays a link,
 * and the mode is kept. write-file-atomic and atomically both ignore a short write, so on a full disk
 * they replace a good file with a cut one.
 */
export function writeAtomic(path: string, data: string | Buffer, newMode?: number): void {
  try {
    const target = unlessMissing(() => realpathSync(path)) ?? path;
    const temporary = temporaryPath(target);
    const mode = newMode ?? statIfExists(target)?.mode;
    mkdirSync(dirname(target), { recursive: true });
    try {
      rmSync(temporary, { force: true });
      writeFileSync(temporary, data, { flag: "wx", flush: true, mode });
      if (mode !== undefined) chmodSync(temporary, mode);
      renamePatiently(temporary, target);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch (error) {
    throw new HandoverError(`Could not write ${path}, so it is unchanged: ${messageOf(error)}`, { cause: error });
  }
}

/** A name beside `path` that no other running process uses. */
export function temporaryPath(path: string): string {
  return `${path}.${process.pid}.tmp`;
}

/** Removes what killed processes left at their `temporaryPath` for `path`. */
export function removeLeftovers(path: string): void {
  const prefix = `${basename(path)}.`;
  for (const name of listFolder(dirname(path))) {
    const pid = name.startsWith(prefix) && /^(\d+)\.tmp$/.exec(name.slice(prefix.length))?.[1];
    if (pid && !isRunning(Number(pid))) rmSync(join(dirname(path), name), { recursive: true, force: true });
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
