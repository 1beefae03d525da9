import { join } from "node:path";
import { userState } from "#core/state/store.ts";
import { statuslinePath } from "../line/files.ts";
import type { Backoff } from "./schedule.ts";

/** What the daemon says about itself. The process id is for people: nothing is ever sent to it. */
export interface DaemonRecord {
  pid?: number;
  startedAt?: string;
  backoff?: Backoff;
}

export function readDaemonRecord(): DaemonRecord | undefined {
  return userState<DaemonRecord>("statusline/daemon").read();
}

export function updateDaemonRecord(changes: DaemonRecord): void {
  userState("statusline/daemon").write({ ...readDaemonRecord(), ...changes });
}

/** The daemon exits when this file appears. */
export function stopRequestPath(): string {
  return join(statuslinePath("inbox"), "stop");
}
