import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { writeAtomic } from "#core/files/write.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { isRunning } from "#core/platform/processes.ts";
import { userState } from "#core/state/store.ts";
import { LOCK_STALE_AFTER } from "#core/text/units.ts";
import { statuslinePath } from "../line/files.ts";
import { isDaemonRunning } from "../line/wake-daemon.ts";
import type { Backoff } from "./schedule.ts";

/** What the daemon says about itself. The process id is for people: nothing is ever sent to it. */
interface DaemonRecord {
  pid?: number;
  startedAt?: string;
  backoff?: Backoff;
}

const recordFile = () => userState<DaemonRecord>("statusline/daemon");

export function updateDaemonRecord(changes: DaemonRecord): void {
  recordFile().write({ ...recordFile().read(), ...changes });
}

/** The daemon exits when this file appears. */
export function stopRequestPath(): string {
  return join(statuslinePath("inbox"), "stop");
}

export interface DaemonStatus extends DaemonRecord {
  running: boolean;
}

export function daemonStatus(): DaemonStatus {
  const record = recordFile().read();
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
