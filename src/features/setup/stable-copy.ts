import { join } from "node:path";
import { withLock } from "#core/files/lock.ts";
import { statIfExists } from "#core/files/read.ts";
import { userStateDir } from "#core/platform/paths.ts";
import { bundlePath, pluginRoot } from "#core/platform/plugin.ts";
import { realPath } from "#core/project/project.ts";
import { copyPlugin, installDir, isOurs } from "./plugin-files.ts";
import { chooseLine, isLineUnwanted } from "./statusline-setting.ts";

export function withInstallLock<T>(action: () => T | Promise<T>): Promise<T> {
  return withLock(join(userStateDir(), "install"), action);
}

/** A copy that the client does not load as a plugin. */
export function runtimeDir(): string {
  return join(userStateDir(), "runtime");
}

/**
 * A folder of the plugin for a statusline or a merge driver to name. The folder that the client's own
 * installer uses changes with each version and is then deleted, so without `install` a copy is made.
 */
export async function stableRoot(): Promise<string> {
  if (isOurs(installDir())) return installDir();
  await withInstallLock(() => {
    if (realPath(pluginRoot()) !== realPath(runtimeDir())) copyPlugin(pluginRoot(), runtimeDir());
  });
  return runtimeDir();
}

/** Lets that copy follow an update of the plugin. */
export async function refreshRuntime(): Promise<void> {
  const builtAt = (root: string) => statIfExists(bundlePath("program", root))?.mtimeMs ?? Number.NaN;
  if (!(builtAt(pluginRoot()) > builtAt(runtimeDir()))) return;
  await withInstallLock(() => {
    copyPlugin(pluginRoot(), runtimeDir());
    if (isLineUnwanted()) chooseLine({ by: "off" });
  });
}
