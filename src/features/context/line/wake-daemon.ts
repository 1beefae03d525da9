import { rmSync, unlinkSync, writeFileSync } from "node:fs";
import { statIfExists } from "#core/files/read.ts";
import { hasCode, unlessMissing } from "#core/platform/errors.ts";
import { userStateDir } from "#core/platform/paths.ts";
import { isOff } from "#core/session/off.ts";
import { userState } from "#core/state/store.ts";
import { LOCK_STALE_AFTER, SECOND } from "#core/text/units.ts";
import { type Heartbeat, heartbeatFile, statuslinePath } from "./files.ts";
import type { Payload } from "./payload.ts";
import { isDisabled, type SettingsLayers } from "./settings-layers.ts";

const REPEAT_AFTER = 2 * SECOND;

function isFresh(path: string): boolean {
  return Math.abs(Date.now() - (statIfExists(path)?.mtimeMs ?? 0)) < LOCK_STALE_AFTER;
}

/** A running daemon keeps touching its lock, so no process id has to be trusted. */
export function isDaemonRunning(): boolean {
  return isFresh(statuslinePath("daemon.lock"));
}

/** Leaves a heartbeat, starts the daemon at `script` if none runs, and starts the naming call that it has ordered. */
export async function wakeDaemon(payload: Payload, layers: SettingsLayers, script: string): Promise<void> {
  const { session, transcript, percentage, tokens, folder } = payload;
  if (!session || isOff() || isDisabled(layers)) return;
  beat({ session, transcript, percentage, tokens, at: Date.now() });
  const start = async (...args: string[]) =>
    (await import("#core/platform/detach.ts")).spawnDetached(args, userStateDir());
  if (isDaemonRunning()) {
    if (claimOrder(session)) await start(script, "name", session, folder);
  } else if (claimStart()) {
    // A small young generation keeps the daemon's memory low after it has read a large transcript.
    await start("--max-semi-space-size=1", script);
  }
}

/** Of many renders at once, only one can remove the file. */
function claimOrder(session: string): boolean {
  const order = userState("statusline/orders", session).path;
  const remove = () => {
    unlinkSync(order);
    return true;
  };
  return Boolean(statIfExists(order) && unlessMissing(remove));
}

/** A busy session redraws several times a second, and most redraws have nothing new to tell. */
function beat(heartbeat: Heartbeat): void {
  const inbox = heartbeatFile(heartbeat.session);
  const last = inbox.read();
  const isRecent = last && Math.abs(heartbeat.at - last.at) < REPEAT_AFTER;
  if (isRecent && JSON.stringify(last) === JSON.stringify({ ...heartbeat, at: last.at })) return;
  inbox.write(heartbeat);
}

/** Of many renders at once, one starts the daemon. The lock is what makes it the only one. */
function claimStart(): boolean {
  const marker = statuslinePath("starting");
  if (statIfExists(marker) && !isFresh(marker)) rmSync(marker, { force: true });
  try {
    writeFileSync(marker, "", { flag: "wx" });
    return true;
  } catch (error) {
    if (hasCode(error, "EEXIST")) return false;
    throw error;
  }
}
