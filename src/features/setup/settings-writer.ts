import { accessSync, constants, existsSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { writeAtomic } from "#core/files/write.ts";
import { hasCode } from "#core/platform/errors.ts";
import { realPath } from "#core/project/project.ts";
import { rawValue, readClientSettings } from "./client-settings.ts";

/** A change that a read-only file did not take. Without a `value`, the key is to be removed. */
export interface ManualEdit {
  path: string;
  key: string;
  value?: unknown;
}

/** Writes the client's settings, and collects what their owner has to change instead. */
export class SettingsWriter {
  readonly manual: ManualEdit[] = [];

  /** `text` differs from the file in `key` alone, and without it the file goes. Returns whether the file now agrees. */
  write(path: string, key: string, text: string | undefined): boolean {
    if (!isReadOnly(path) && replace(path, text)) return true;
    const value = valueIn(text, key);
    if (isDeepStrictEqual(value, valueIn(readClientSettings(path), key))) return true;
    this.manual.push({ path, key, value });
    return false;
  }
}

function valueIn(text: string | undefined, key: string): unknown {
  const raw = text?.trim() && rawValue(text, key);
  return raw ? JSON.parse(raw) : undefined;
}

/** A rename would replace a file whatever its mode says, and root may write anything, so the mode is asked too. */
function isReadOnly(path: string): boolean {
  const target = realPath(path);
  try {
    for (const part of [target, dirname(target)].filter(existsSync)) accessSync(part, constants.W_OK);
    return existsSync(target) && (statSync(target).mode & 0o222) === 0;
  } catch (error) {
    if (hasCode(error, "EACCES", "EPERM", "EROFS")) return true;
    throw error;
  }
}

/** A file that is mounted into a container, or that a sandbox protects, refuses only when it is replaced. */
function replace(path: string, text: string | undefined): boolean {
  try {
    if (text === undefined) rmSync(path);
    else writeAtomic(path, text);
    return true;
  } catch (error) {
    if (hasCode((error as Error).cause ?? error, "EBUSY", "EACCES", "EPERM")) return false;
    throw error;
  }
}
