import { existsSync } from "node:fs";
import { join } from "node:path";
import { HandoverError } from "./errors.ts";
import { upwards } from "./paths.ts";

/** The folder of the plugin that is running: a checkout, a package or an installed copy. */
export function pluginRoot(): string {
  const root = [...upwards(import.meta.dirname)].find((folder) => existsSync(join(folder, "plugin.json")));
  if (!root) throw new HandoverError(`There is no plugin.json above ${import.meta.dirname}. Install Handover again.`);
  return root;
}

export function bundlePath(name: string, root = pluginRoot()): string {
  return join(root, "dist", `${name}.cjs`);
}
