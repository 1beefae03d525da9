import { bundlePath, pluginRoot } from "../../platform/plugin.ts";
import type { Project } from "../../platform/project.ts";
import { realPath } from "../../platform/project.ts";
import { stopDaemon } from "../daemon-control.ts";
import { readClientSettings } from "./client-settings.ts";
import { backUpOlderSkills, type Move, restoreOlderSkills } from "./older-skills.ts";
import { copyPlugin, installDir, isOurs, removePlugin } from "./plugin-files.ts";
import { enableEverywhere, enableOnlyIn, localSettingsPath, type SCOPES } from "./scope.ts";
import { runtimeDir, stableRoot, withInstallLock } from "./stable-copy.ts";
import {
  currentStatusline,
  type StatuslineOptions,
  type StatuslineOutcome,
  setStatusline,
  unsetStatusline,
} from "./statusline-setting.ts";

export interface Installed {
  folder: string;
  /** The one project that it is enabled in. */
  onlyIn?: string;
  backups: Move[];
  statusline: StatuslineOutcome;
}

export interface Uninstalled {
  /** Absent if nothing was installed. */
  folder?: string;
  restored: Move[];
  statuslineRemoved: boolean;
}

export interface InstallOptions extends StatuslineOptions {
  /** By default it stays as it is, which at first is `user`. */
  scope?: (typeof SCOPES)[number];
}

export function install(project: Project, options: InstallOptions): Promise<Installed> {
  const onlyIn = options.scope === "project" ? project.root : undefined;
  // An invalid file is refused before anything is changed.
  readClientSettings();
  if (onlyIn) readClientSettings(localSettingsPath(project));
  const [source, folder] = [pluginRoot(), installDir()];
  const isSource = (path: string) => realPath(path) === realPath(source);

  return withInstallLock(() => {
    const backups = backUpOlderSkills(isSource);
    // The statusline shows in every project, so for one project it must be asked for.
    const statusline = onlyIn && !options.statusline && !currentStatusline().isOurs ? "off" : options.statusline;
    if (!isSource(folder)) copyPlugin(source, folder);
    const outcome = setStatusline(bundlePath("statusline", folder), { ...options, statusline });
    if (onlyIn) enableOnlyIn(project);
    else if (options.scope) enableEverywhere();
    return { folder, backups, onlyIn, statusline: outcome };
  });
}

/** What Claude Code's own installer leaves undone. */
export async function setUp(options: StatuslineOptions): Promise<Installed> {
  readClientSettings();
  const folder = await stableRoot();
  return {
    folder,
    backups: [],
    statusline: await withInstallLock(() => setStatusline(bundlePath("statusline", folder), options)),
  };
}

/** Documents, snapshots and other state stay: they are the user's. */
export function uninstall(): Promise<Uninstalled> {
  return withInstallLock(async () => {
    enableEverywhere();
    const statuslineRemoved = unsetStatusline();
    await stopDaemon();
    const folder = isOurs(installDir()) ? installDir() : undefined;
    for (const copy of [installDir(), runtimeDir()].filter(isOurs)) removePlugin(copy);
    return { folder, restored: restoreOlderSkills(), statuslineRemoved };
  });
}
