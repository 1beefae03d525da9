import { existsSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join } from "node:path";
import { shellWord } from "#core/shell/word.ts";
import { HandoverError } from "./errors.ts";
import { upwards } from "./paths.ts";
import { findProgram } from "./programs.ts";

/** The folder of the plugin that is running: a checkout, a package or an installed copy. */
export function pluginRoot(): string {
  const root = [...upwards(import.meta.dirname)].find((folder) => existsSync(join(folder, "plugin.json")));
  if (!root) throw new HandoverError(`There is no plugin.json above ${import.meta.dirname}. Install Handover again.`);
  return root;
}

export function bundlePath(name: string, root = pluginRoot()): string {
  return join(root, "dist", `${name}.cjs`);
}

export function isOnPath(): boolean {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .some((folder) => isAbsolute(folder) && existsSync(join(folder, "handover")));
}

/** How the agent runs the command line. The client puts `bin/` on Bash's PATH; of PowerShell's that is not known. */
export function cliCommand(): string {
  return process.platform !== "win32" || isOnPath()
    ? "handover"
    : `${shellWord(process.execPath)} ${shellWord(bundlePath("cli"))}`;
}

/** How a person runs it, or an agent that has no `bin/` of ours on its PATH. */
export function terminalCommand(): string {
  const found = findProgram("handover");
  return found && dirname(found) !== join(pluginRoot(), "bin") ? "handover" : `node ${shellWord(bundlePath("cli"))}`;
}

/** Hands this process to another entry point, which the running bundle then need not contain. */
export function runBundle(name: string): void {
  void import(bundlePath(name));
}
