import { join } from "node:path";
import { withLock } from "../../platform/lock.ts";
import { userStateDir } from "../../platform/paths.ts";
import { bundlePath, pluginRoot } from "../../platform/plugin.ts";
import { realPath } from "../../platform/project.ts";
import { stopDaemon } from "../daemon-control.ts";
import { readClientSettings } from "./client-settings.ts";
import { backUpOlderSkills, type Move, restoreOlderSkills } from "./older-skills.ts";
import { copyPlugin, installDir, isOurs, removePlugin } from "./plugin-files.ts";
import {
  type StatuslineOptions,
  type StatuslineOutcome,
  setStatusline,
  unsetStatusline,
} from "./statusline-setting.ts";

export interface Installed {
  folder: string;
  backups: Move[];
  statusline: StatuslineOutcome;
}

export interface Uninstalled {
  /** Absent if nothing was installed. */
  folder?: string;
  restored: Move[];
  statuslineRemoved: boolean;
}

function withInstallLock<T>(action: () => T | Promise<T>): Promise<T> {
  return withLock(join(userStateDir(), "install"), action);
}

export function install(options: StatuslineOptions): Promise<Installed> {
  readClientSettings(); // Refuses an invalid file before anything is changed.
  const [source, folder] = [pluginRoot(), installDir()];
  const isSource = (path: string) => realPath(path) === realPath(source);
  return withInstallLock(() => {
    const backups = backUpOlderSkills(isSource);
    if (!isSource(folder)) copyPlugin(source, folder);
    return { folder, backups, statusline: setStatusline(bundlePath("statusline", folder), options) };
  });
}

/** Documents, snapshots and other state stay: they are the user's. */
export function uninstall(): Promise<Uninstalled> {
  return withInstallLock(async () => {
    const statuslineRemoved = unsetStatusline();
    await stopDaemon();
    const folder = isOurs(installDir()) ? installDir() : undefined;
    if (folder) removePlugin(folder);
    return { folder, restored: restoreOlderSkills(), statuslineRemoved };
  });
}
