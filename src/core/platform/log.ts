import { appendFileSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { statIfExists } from "#core/files/read.ts";
import { PRIVATE_FOLDER } from "#core/files/write.ts";
import { redact } from "#core/text/redact.ts";
import { oneLine, printable } from "#core/text/text.ts";
import { KB } from "#core/text/units.ts";
import { messageOf } from "./errors.ts";
import { userStateDir } from "./paths.ts";

const ROTATE_AT = 256 * KB;

export function logPath(): string {
  return join(userStateDir(), "handover.log");
}

/** Where an error goes when there is nobody to tell, or when telling would disturb a session. */
export function logError(doing: string, error: unknown): void {
  const path = logPath();
  const message = printable(oneLine(redact(`${doing}: ${messageOf(error)}`), 1000));
  try {
    mkdirSync(userStateDir(), PRIVATE_FOLDER);
    if ((statIfExists(path)?.size ?? 0) > ROTATE_AT) renameSync(path, `${path}.1`);
    appendFileSync(path, `${new Date().toISOString()} ${message}\n`);
  } catch {
    // The log is the last resort; its own failure has nowhere to go.
  }
}

/** Runs a step whose failure must not stop the work around it. */
export async function orLog<T>(doing: string, step: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await step();
  } catch (error) {
    logError(doing, error);
    return undefined;
  }
}
