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
