import { spawn } from "node:child_process";
import { logError } from "./log.ts";

/** Starts a Node process that outlives this one, holds none of its pipes, and opens no window. */
export function spawnDetached(args: readonly string[], cwd: string): void {
  spawn(process.execPath, args, { cwd, detached: true, stdio: "ignore", windowsHide: true })
    .on("error", (error) => logError("starting a background process", error))
    .unref();
}
