import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { HandoverError, hasCode, messageOf } from "./errors.ts";
import { logError } from "./log.ts";
import { LOCK_STALE_AFTER, MINUTE, SECOND } from "./units.ts";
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
    throw new HandoverError(`Could not take the lock ${path}.lock, so nothing was changed: ${messageOf(error)}`);
  }
}

export async function withLock<T>(path: string, action: () => T | Promise<T>): Promise<T> {
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await sleep(10 + Math.random() * 60)) {
    const release = await tryLock(path, (error) => logError(`holding ${path}`, error));
    if (!release) continue;
    try {
      return await action();
    } finally {
      await release();
    }
  }
  throw new HandoverError(`Another Handover process has held ${path}.lock for two minutes. Try again when it ends.`);
}
