import { rmSync } from "node:fs";
import { join } from "node:path";
import { shortId } from "#core/digest/digest.ts";
import { listFolder, readRange, statIfExists } from "#core/files/read.ts";
import { AGENT_TITLES, type OtherAgent } from "#core/platform/agents.ts";
import { unlessMissing } from "#core/platform/errors.ts";
import { pathKey } from "#core/platform/hash.ts";
import { claudeDir, userStateDir } from "#core/platform/paths.ts";
import { ancestors, identify, isAlive, isRunning, type ProcessId } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { userState } from "#core/state/store.ts";
import { asNumber, asString, parseObject } from "#core/text/json.ts";
import { oneLine } from "#core/text/text.ts";
import { KB } from "#core/text/units.ts";

/** A running Claude Code, or another agent that has our hooks. Its process outlives `/clear`; its session does not. */
export interface Client {
  pid: number;
  session: string;
  cwd?: string;
  name?: string;
  startedAt?: number;
  /** Only of another agent. */
  transcript?: string;
}

/** By the files that the clients keep. A killed one leaves its file behind. */
export function liveClients(): Client[] {
  return [...clientsIn(join(claudeDir(), "sessions")), ...otherClients()];
}

const othersFolder = (): string => join(userStateDir(), "clients");

/** Our hooks keep the same files for the other agents. */
export function otherClients(): Client[] {
  return statIfExists(othersFolder()) ? clientsIn(othersFolder()) : [];
}

function clientsIn(folder: string): Client[] {
  return listFolder(folder)
    .filter((name) => /^\d+(?:-[\da-f]{16})?\.json$/.test(name))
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
        transcript: asString(entry.transcript),
      };
    });
}

/** Notes which session the agent that runs this hook has in this project. One process may serve several projects. */
export function registerClient(agent: OtherAgent, { project, session, transcript }: Caller): void {
  let owner: ProcessId | undefined;
  for (const { pid, name } of ancestors()) {
    owner = identify(pid);
    if (!/(?:^|\/)(?:ba|da|z|fi|k)?sh$/.test(name)) break;
  }
  const live = otherClients();
  const own = live.filter(({ pid }) => pid === owner?.pid);
  if (!owner || !session || own.some((client) => client.session === session)) return;
  for (const name of listFolder(othersFolder()))
    if (!isRunning(Number.parseInt(name, 10))) rmSync(join(othersFolder(), name), { force: true });
  const entry = {
    pid: owner.pid,
    procStart: owner.start,
    sessionId: session,
    cwd: project.root,
    name: AGENT_TITLES[agent],
    startedAt: own[0]?.startedAt ?? Date.now(),
    transcript,
  };
  userState("clients", `${owner.pid}-${pathKey(project.root)}`).write(entry);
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
    ? `session ${client.name ? `"${oneLine(client.name, 40)}"` : shortId(client.session)}`
    : `process ${pid}`;
}
