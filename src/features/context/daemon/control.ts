import { setTimeout as sleep } from "node:timers/promises";
import { writeAtomic } from "#core/files/write.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { isRunning } from "#core/platform/processes.ts";
import { LOCK_STALE_AFTER } from "#core/text/units.ts";
import { isDaemonRunning } from "../line/wake-daemon.ts";
import { type DaemonRecord, readDaemonRecord, stopRequestPath } from "./record.ts";

export interface DaemonStatus extends DaemonRecord {
  running: boolean;
}

export function daemonStatus(): DaemonStatus {
  const record = readDaemonRecord();
  const running = isDaemonRunning() && isRunning(record?.pid ?? 0);
  return running ? { running, ...record } : { running, backoff: record?.backoff };
}

/** Asks by a file, never by a signal, since a process id may be somebody else's by now. Tells whether one ran. */
export async function stopDaemon(): Promise<boolean> {
  const { running, pid } = daemonStatus();
  if (!running) return false;
  writeAtomic(stopRequestPath(), "");
  for (const deadline = Date.now() + 2 * LOCK_STALE_AFTER; Date.now() < deadline; await sleep(50)) {
    if (daemonStatus().pid !== pid) return true;
  }
  throw new HandoverError(`The daemon (process ${pid}) did not stop when asked.`);
}
