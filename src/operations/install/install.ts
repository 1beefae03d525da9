import { join } from "node:path";
import { withLock } from "../../platform/lock.ts";
import { userStateDir } from "../../platform/paths.ts";
import { pluginRoot } from "../../platform/plugin.ts";
import { realPath } from "../../platform/project.ts";
import { backUpOlderSkills, type Move, restoreOlderSkills } from "./older-skills.ts";
import { copyPlugin, installDir, isOurs, removePlugin } from "./plugin-files.ts";

export interface Installed {
  folder: string;
  backups: Move[];
}

export interface Uninstalled {
  /** Absent if nothing was installed. */
  folder?: string;
  restored: Move[];
}

function withInstallLock<T>(action: () => T | Promise<T>): Promise<T> {
  return withLock(join(userStateDir(), "install"), action);
}

export function install(): Promise<Installed> {
  const [source, folder] = [pluginRoot(), installDir()];
  const isSource = (path: string) => realPath(path) === realPath(source);
  return withInstallLock(() => {
    const backups = backUpOlderSkills(isSource);
    if (!isSource(folder)) copyPlugin(source, folder);
    return { folder, backups };
  });
}

/** Documents, snapshots and other state stay: they are the user's. */
export function uninstall(): Promise<Uninstalled> {
  return withInstallLock(() => {
    const folder = isOurs(installDir()) ? installDir() : undefined;
    if (folder) removePlugin(folder);
    return { folder, restored: restoreOlderSkills() };
  });
}
