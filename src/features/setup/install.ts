import { join } from "node:path";
import { OTHER_AGENTS } from "#core/platform/agents.ts";
import { claudeDir, relativeInside } from "#core/platform/paths.ts";
import { pluginRoot } from "#core/platform/plugin.ts";
import { type Project, realPath } from "#core/project/project.ts";
import { userState } from "#core/state/store.ts";
import { stopDaemon } from "#features/context/daemon/control.ts";
import type { AgentChange } from "./agents/install.ts";
import { readClientSettings } from "./client-settings.ts";
import { backUpOlderSkills, type Move, restoreOlderSkills } from "./older-skills.ts";
import { pinNode } from "./pinned-node.ts";
import { copyPlugin, installDir, isOurs, removePlugin } from "./plugin-files.ts";
import { enableEverywhere, enableOnlyIn, localSettingsPath, type SCOPES } from "./scope.ts";
import { type ManualEdit, SettingsWriter } from "./settings-writer.ts";
import { runtimeDir, stableRoot, withInstallLock } from "./stable-copy.ts";
import {
  arrangeLine,
  chooseLine,
  currentStatusline,
  isLineUnwanted,
  type StatuslineOptions,
  type StatuslineOutcome,
  unsetStatusline,
} from "./statusline-setting.ts";

export interface Installed {
  folder: string;
  /** The one project that it is enabled in. */
  onlyIn?: string;
  backups: Move[];
  statusline: StatuslineOutcome;
  manual: ManualEdit[];
}

export interface Uninstalled {
  /** Absent if nothing was installed. */
  folder?: string;
  restored: Move[];
  statuslineRemoved: boolean;
  /** The other agents that it was taken out of. */
  agents: AgentChange[];
  manual: ManualEdit[];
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
    const isUnwanted = !options.statusline && isOurs(folder) && isLineUnwanted();
    if (!isSource(folder)) copyPlugin(source, folder);
    else if (isOurs(folder)) pinNode(folder);
    const writer = new SettingsWriter();
    // A statusline shows in every project, so for one project it must be asked for. The mod draws only where it is enabled.
    const isUnasked = onlyIn && !options.statusline && !currentStatusline().isOurs;
    let statusline: StatuslineOutcome = currentStatusline().command && !onlyIn ? "other kept" : "off";
    if (isUnwanted || isUnasked) chooseLine({ by: isUnwanted ? "off" : "mod", ascii: options.ascii });
    else statusline = arrangeLine(writer, folder, options);
    if (onlyIn) enableOnlyIn(writer, project);
    else if (options.scope) enableEverywhere(writer);
    return { folder, backups, onlyIn, statusline, manual: writer.manual };
  });
}

/** What Claude Code's own installer leaves undone. */
export async function setUp(options: StatuslineOptions): Promise<Installed> {
  readClientSettings();
  const folder = await stableRoot();
  return withInstallLock(() => {
    // Elsewhere the running plugin is pinned already, or is somebody's checkout.
    const cache = realPath(join(claudeDir(), "plugins/cache"));
    if (relativeInside(cache, realPath(pluginRoot()))) pinNode(pluginRoot());
    const writer = new SettingsWriter();
    return { folder, backups: [], statusline: arrangeLine(writer, folder, options), manual: writer.manual };
  });
}

/** Documents, snapshots and other state stay: they are the user's. Only `--purge` removes the state. */
export function uninstall(): Promise<Uninstalled> {
  return withInstallLock(async () => {
    const { isSetUp, uninstallAgent } = await import("./agents/install.ts");
    const agents = OTHER_AGENTS.filter(isSetUp).map(uninstallAgent);
    const writer = new SettingsWriter();
    enableEverywhere(writer);
    const statuslineRemoved = unsetStatusline(writer);
    userState("statusline/choice").remove();
    await stopDaemon();
    const folder = isOurs(installDir()) ? installDir() : undefined;
    for (const copy of [installDir(), runtimeDir()].filter(isOurs)) removePlugin(copy);
    return { folder, restored: restoreOlderSkills(), statuslineRemoved, agents, manual: writer.manual };
  });
}
