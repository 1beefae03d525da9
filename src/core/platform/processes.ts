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
  if (process.platform !== "linux") return { pid, start: askPs(pid, "lstart=") };
  const fields = statOf(pid);
  if (!fields) return isRunning(pid) ? { pid } : undefined; // It has just ended, or /proc is hidden.
  return fields[0] === "Z" ? undefined : { pid, start: fields[19] };
}

/** What Linux says of a process after its name, and then the name. */
function statOf(pid: number): string[] | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const end = stat.lastIndexOf(")");
    return [...stat.slice(end + 2).split(" "), stat.slice(stat.indexOf("(") + 1, end)];
  } catch {
    return undefined;
  }
}

/** This process's parent, its parent, and so on. Windows tells only the first. */
export function* ancestors(): Generator<{ pid: number; name: string }> {
  for (let pid = process.ppid; pid > 0; ) {
    const fields = process.platform === "linux" ? statOf(pid)?.slice(1) : askPs(pid, "ppid=,comm=")?.split(/\s+/);
    yield { pid, name: fields?.at(-1) ?? "" };
    pid = Number(fields?.[0] ?? 0);
  }
}

function askPs(pid: number, fields: string): string | undefined {
  const options = { encoding: "utf8", env: { TZ: "UTC" } } as const;
  const { spawnSync } = process.getBuiltinModule("node:child_process");
  return spawnSync("/bin/ps", ["-o", fields, "-p", String(pid)], options).stdout?.trim() || undefined;
}

export function isSameProcess(one: ProcessId | undefined, other: ProcessId | undefined): boolean {
  return one !== undefined && one.pid === other?.pid && (!one.start || !other.start || one.start === other.start);
}

export function isAlive(known: ProcessId | undefined): boolean {
  return known !== undefined && isSameProcess(known, identify(known.pid));
}
