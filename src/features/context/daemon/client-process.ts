import { readFileSync } from "node:fs";
import { SECOND } from "#core/text/units.ts";

/** How the session's client was started. It tells what the client keeps from its statusline. */
export interface ClientProcess {
  args: string[];
  env: NodeJS.ProcessEnv;
}

/** `undefined` on Windows, which doesn't say, and for a client that doesn't give its process id. */
export async function readClientProcess(pid: string | undefined): Promise<ClientProcess | undefined> {
  if (!pid || !/^\d+$/.test(pid) || process.platform === "win32") return undefined;
  if (process.platform === "linux") {
    const read = (name: string) => readFileSync(`/proc/${pid}/${name}`, "utf8").split("\0");
    return { args: read("cmdline"), env: toEnv(read("environ")) };
  }
  const { execa } = await import("execa");
  const ps = async (...flags: string[]) =>
    (await execa("/bin/ps", [...flags, "-ww", "-o", "command=", "-p", pid], { timeout: 5 * SECOND })).stdout;
  return parsePs(await ps(), await ps(process.platform === "darwin" ? "-E" : "-e"));
}

/** `ps` puts the environment after the command, with nothing but spaces between the values. */
export function parsePs(command: string, withEnv: string): ClientProcess {
  return { args: command.split(" "), env: toEnv(withEnv.slice(command.length).split(/ (?=\w+=)/)) };
}

function toEnv(pairs: readonly string[]): NodeJS.ProcessEnv {
  return Object.fromEntries(pairs.filter((pair) => pair.includes("=")).map((pair) => pair.split(/=(.*)/s, 2)));
}
