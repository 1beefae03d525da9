import { join } from "node:path";
import { listFolder, readRange } from "#core/files/read.ts";
import { unlessMissing } from "#core/platform/errors.ts";
import { claudeDir } from "#core/platform/paths.ts";
import { identify, isAlive, isRunning, type ProcessId } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { asNumber, asString, parseObject } from "#core/text/json.ts";
import { oneLine } from "#core/text/text.ts";
import { KB } from "#core/text/units.ts";

/** A running Claude Code. Its process outlives `/clear`; its session does not. */
export interface Client {
  pid: number;
  session: string;
  cwd?: string;
  name?: string;
  startedAt?: number;
}

/** By the files that the clients keep. A killed one leaves its file behind. */
export function liveClients(): Client[] {
  const folder = join(claudeDir(), "sessions");
  return listFolder(folder)
    .filter((name) => /^\d+\.json$/.test(name))
    .flatMap((name) => {
      const entry = parseObject(unlessMissing(() => readRange(join(folder, name), 0, 16 * KB).toString()) ?? "") ?? {};
      const [pid, session] = [asNumber(entry.pid) ?? Number.parseInt(name, 10), asString(entry.sessionId)];
      const start = /^\d+$/.exec(String(entry.procStart))?.[0];
      if (!session || !(process.platform === "linux" ? isAlive({ pid, start }) : isRunning(pid))) return [];
      return {
        pid,
        session,
        cwd: asString(entry.cwd),
        name: asString(entry.name),
        startedAt: asNumber(entry.startedAt),
      };
    });
}

export function liveSessions(): Set<string> {
  return new Set(liveClients().map(({ session }) => session));
}

/** The process of the client that is asking, if one is. Its file can lag behind a `/clear`, but hooks are told its id. */
export function clientOf({ session }: Pick<Caller, "session">, clients = liveClients()): ProcessId | undefined {
  const known = clients.find((client) => client.session === session) ?? clients.find(({ pid }) => pid === process.ppid);
  return identify(known?.pid ?? Number(process.env.CLAUDE_PID));
}

export function describeClient(pid: number, clients: readonly Client[] = liveClients()): string {
  const client = clients.find((candidate) => candidate.pid === pid);
  return client
    ? `session ${client.name ? `"${oneLine(client.name, 40)}"` : client.session.slice(0, 8)}`
    : `process ${pid}`;
}
