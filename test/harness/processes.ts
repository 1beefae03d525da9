import { readdirSync, readFileSync, readlinkSync } from "node:fs";

export interface Process {
  pid: number;
  group: number;
  /** The program and its arguments, with spaces between them. */
  command: string;
  /** Its working folder. Only Linux tells, and only of the user's own processes. */
  folder?: string;
}

/** Linux is asked through /proc, because a slim image has no `ps`. */
export async function listProcesses(ps: (...args: string[]) => Promise<string>): Promise<Process[]> {
  if (process.platform === "linux") {
    const pids = readdirSync("/proc").filter((name) => /^\d+$/.test(name));
    return pids.flatMap((pid) => readProcess(pid) ?? []);
  }
  const table = await ps("-A", "-ww", "-o", "pid=", "-o", "pgid=", "-o", "args=");
  const rows = [...table.matchAll(/^ *(\d+) +(\d+) +(.*)/gm)];
  return rows.map(([, pid, group, command = ""]) => ({ pid: Number(pid), group: Number(group), command }));
}

function readProcess(pid: string): Process | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    // The program's name is in brackets and may hold anything. The state, the parent and the group follow it.
    const [, , group] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    const command = readFileSync(`/proc/${pid}/cmdline`, "utf8").replaceAll("\0", " ").trimEnd();
    return { pid: Number(pid), group: Number(group), command, folder: readFolder(pid) };
  } catch {
    return undefined; // It has just ended.
  }
}

function readFolder(pid: string): string | undefined {
  try {
    return readlinkSync(`/proc/${pid}/cwd`);
  } catch {
    return undefined; // It has ended, or is somebody else's.
  }
}
