import { mkdirSync, rmSync } from "node:fs";
import { basename, dirname } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { tryLock } from "#core/files/lock.ts";
import { statIfExists } from "#core/files/read.ts";
import { PRIVATE_FOLDER } from "#core/files/write.ts";
import { logError, orLog } from "#core/platform/log.ts";
import { loadSettings } from "#core/project/settings.ts";
import { MINUTE, SECOND } from "#core/text/units.ts";
import { heartbeatFile, statuslinePath } from "../line/files.ts";
import { stopRequestPath, updateDaemonRecord } from "./control.ts";
import { WatchedSession } from "./watched-session.ts";

/** Catches what a watcher missed, and notices idleness and updates. */
const SWEEP_EVERY = 2 * SECOND;

/** Runs until it is idle, asked to stop, or its `script` is replaced. False if another daemon runs. */
export async function runDaemon(script: string): Promise<boolean> {
  let stop: () => void = () => undefined;
  const stopped = new Promise<void>((resolve) => {
    stop = resolve;
  });
  const release = await tryLock(statuslinePath("daemon"), () => stop());
  if (!release) return false;
  try {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, stop);
    const daemon = new Daemon(script, stop);
    await stopped;
    await daemon.close();
  } finally {
    await release();
  }
  return true;
}

class Daemon {
  readonly #sessions = new Map<string, WatchedSession>();
  readonly #idleAfter = loadSettings().settings.daemonIdleMinutes * MINUTE;
  readonly #watcher: FSWatcher;
  readonly #timer: NodeJS.Timeout;
  #activeAt = Date.now();

  constructor(script: string, stop: () => void) {
    const inbox = statuslinePath("inbox");
    const answers = statuslinePath("answers");
    for (const folder of [inbox, answers]) mkdirSync(folder, PRIVATE_FOLDER);
    for (const leftover of [stopRequestPath(), statuslinePath("starting")]) rmSync(leftover, { force: true });
    updateDaemonRecord({ pid: process.pid, startedAt: new Date().toISOString() });

    this.#watcher = watch([inbox, answers], { depth: 0, ignored: (path) => path.endsWith(".tmp") })
      .on("error", (error) => logError("watching files", error))
      .on("all", (event, path) => {
        if (event !== "add" && event !== "change") return;
        if (path === stopRequestPath()) stop();
        else if (dirname(path) === answers) this.#sweep();
        else if (dirname(path) === inbox) void orLog(`reading ${path}`, () => this.#onHeartbeat(path));
        else for (const session of this.#sessions.values()) if (session.transcript === path) void session.refresh();
      });

    const built = statIfExists(script)?.mtimeMs;
    this.#timer = setInterval(() => {
      const isIdle = Date.now() - this.#activeAt > this.#idleAfter;
      if (isIdle || statIfExists(script)?.mtimeMs !== built || statIfExists(stopRequestPath())) stop();
      else this.#sweep();
    }, SWEEP_EVERY);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#watcher.close();
  }

  async #onHeartbeat(path: string): Promise<void> {
    const heartbeat = heartbeatFile(basename(path, ".json")).read();
    if (!heartbeat?.transcript || Date.now() - heartbeat.at > this.#idleAfter) return;
    this.#activeAt = Math.max(this.#activeAt, heartbeat.at);
    let session = this.#sessions.get(heartbeat.session);
    if (session?.transcript !== heartbeat.transcript) {
      // The client makes the file at the first prompt; a later heartbeat finds it.
      if (!statIfExists(heartbeat.transcript)?.isFile()) return;
      session = new WatchedSession(heartbeat, heartbeat.transcript);
      this.#sessions.set(heartbeat.session, session);
      this.#watcher.add(heartbeat.transcript);
    }
    session.heartbeat = heartbeat;
    await session.refresh();
  }

  #sweep(): void {
    for (const [id, session] of this.#sessions) {
      if (Date.now() - session.heartbeat.at <= this.#idleAfter) {
        void session.refresh();
      } else {
        this.#sessions.delete(id);
        this.#watcher.unwatch(session.transcript);
      }
    }
  }
}
