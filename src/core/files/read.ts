import { closeSync, openSync, readdirSync, readFileSync, readSync, type Stats, statSync } from "node:fs";
import { HandoverError, unlessMissing } from "#core/platform/errors.ts";
import { decodeText } from "#core/text/decode.ts";
import { formatBytes, SECOND } from "#core/text/units.ts";

export function statIfExists(path: string): Stats | undefined {
  return unlessMissing(() => statSync(path, { throwIfNoEntry: false }));
}

/** For a small file that a program wrote. It looks first, since an error for a missing file costs more than a read. */
export function readIfExists(path: string): string | undefined {
  return statIfExists(path) && unlessMissing(() => readFileSync(path, "utf8"));
}

export function listFolder(path: string): string[] {
  return unlessMissing(() => readdirSync(path)) ?? [];
}

/** A text file that a person may have edited, or `undefined` if there is none. */
export function readText(path: string, maxBytes: number): string | undefined {
  const stats = statIfExists(path);
  if (!stats) return undefined;
  if (!stats.isFile()) throw new HandoverError(`${path} is not a regular file. Move it out of the way.`);
  if (stats.size > maxBytes) {
    throw new HandoverError(
      `${path} is ${formatBytes(stats.size)}, over the limit of ${formatBytes(maxBytes)}. Shorten it and try again.`,
    );
  }
  // Node reads UTF-8 in one call. Whatever else it may be leaves one of these in the result.
  const text = readFileSync(path, "utf8");
  return /^\uFEFF|[\0\uFFFD]/.test(text) ? decodeText(readFileSync(path), path) : text;
}

/** Up to `length` bytes from `position`. */
export function readRange(path: string, position: number, length: number): Buffer {
  return readInto(path, position, Buffer.allocUnsafe(length));
}

/** Returns the part of `buffer` that was filled. */
export function readInto(path: string, position: number, buffer: Buffer): Buffer {
  const descriptor = openSync(path, "r");
  try {
    return buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, position));
  } finally {
    closeSync(descriptor);
  }
}

/** Whether a write to a file that changed at this time would now give it another. Some disks count in seconds. */
export function hasSettled(changedAt: number): boolean {
  return Date.now() - changedAt > (changedAt % SECOND === 0 ? 2 * SECOND : 50);
}
