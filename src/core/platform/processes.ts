import { readFileSync } from "node:fs";
import { hasCode } from "./errors.ts";

/** Signal 0 is a question to the kernel; the process receives nothing. */
export function isRunning(pid: number): boolean {
  if (!Number.isInteger(pid) || pid <= 0) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, "EPERM");
  }
}

/** Process ids are reused, so a process is known by its id and its start. */
export interface ProcessId {
  pid: number;
  start?: string;
}

/** The process that has this id now. Linux and `ps` tell when it started; Windows doesn't. */
export function identify(pid: number): ProcessId | undefined {
  if (!isRunning(pid)) return undefined;
  if (process.platform === "win32") return { pid };
  if (process.platform !== "linux") return { pid, start: startByPs(pid) };
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? undefined : { pid, start: fields[19] };
  } catch {
    return isRunning(pid) ? { pid } : undefined; // It has just ended, or /proc is hidden.
  }
}

function startByPs(pid: number): string | undefined {
  const options = { encoding: "utf8", env: { TZ: "UTC" } } as const;
  const { spawnSync } = process.getBuiltinModule("node:child_process");
  return spawnSync("/bin/ps", ["-o", "lstart=", "-p", String(pid)], options).stdout?.trim() || undefined;
}

export function isSameProcess(one: ProcessId | undefined, other: ProcessId | undefined): boolean {
  return one !== undefined && one.pid === other?.pid && (!one.start || !other.start || one.start === other.start);
}

export function isAlive(known: ProcessId | undefined): boolean {
  return known !== undefined && isSameProcess(known, identify(known.pid));
}
