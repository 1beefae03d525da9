import { mkdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { HandoverError, hasCode, messageOf } from "#core/platform/errors.ts";
import { shortHash } from "#core/platform/hash.ts";
import { logError } from "#core/platform/log.ts";
import { LOCK_STALE_AFTER, MINUTE, SECOND } from "#core/text/units.ts";
import { PRIVATE_FOLDER } from "./write.ts";

const PATIENCE = 2 * MINUTE;

export type Release = () => Promise<void>;

/** Takes the lock named `path`, or gives `undefined` at once if a living process holds it. */
export async function tryLock(path: string, onLost: (error: Error) => void): Promise<Release | undefined> {
  const { lock } = (await import("proper-lockfile")).default;
  try {
    mkdirSync(dirname(path), PRIVATE_FOLDER);
    const release = await lock(path, {
      realpath: false,
      stale: LOCK_STALE_AFTER,
      update: 2 * SECOND,
      onCompromised: onLost,
    });
    return () => release().catch((error) => logError(`releasing ${path}`, error));
  } catch (error) {
    if (hasCode(error, "ELOCKED")) return undefined;
    throw new HandoverError(`Could not take the lock ${path}.lock, so nothing was changed: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

/** A sandbox may make `.git` read-only, and leave what the lock protects writable. Its processes then meet elsewhere. */
async function tryLockAnywhere(path: string): Promise<Release | undefined> {
  const onLost = (error: Error) => logError(`holding ${path}`, error);
  try {
    return await tryLock(path, onLost);
  } catch (error) {
    if (!(error instanceof Error && hasCode(error.cause, "EROFS", "EACCES", "EPERM"))) throw error;
    return tryLock(join(tmpdir(), `handover-${shortHash(path)}`), onLost);
  }
}

export async function withLock<T>(path: string, action: () => T | Promise<T>): Promise<T> {
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await sleep(10 + Math.random() * 60)) {
    const release = await tryLockAnywhere(path);
    if (!release) continue;
    try {
      return await action();
    } finally {
      await release();
    }
  }
  throw new HandoverError(`Another Handover process has held ${path}.lock for two minutes. Try again when it ends.`);
}
