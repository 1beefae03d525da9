import { createRequire } from "node:module";
import type { Command } from "commander";
import { install, uninstall } from "../operations/install/install.ts";
import { bundlePath } from "../platform/plugin.ts";
import { renderInstalled, renderUninstalled } from "../reports/install.ts";
import { answer, JSON_OPTION, type JsonOption } from "./io.ts";

/** Hands this process to another entry point, which this bundle then need not contain. */
export function runBundle(name: string): void {
  const path = bundlePath(name);
  createRequire(path)(path);
}

export function addSetupCommands(program: Command): void {
  program
    .command("install")
    .description("put the plugin where Claude Code loads it")
    .option(...JSON_OPTION)
    .action(async (options: JsonOption) => {
      const installed = await install();
      answer(options, installed, () => renderInstalled(installed));
    });

  program
    .command("uninstall")
    .description("undo install")
    .option(...JSON_OPTION)
    .action(async (options: JsonOption) => {
      const uninstalled = await uninstall();
      answer(options, uninstalled, () => renderUninstalled(uninstalled));
    });

  program
    .command("mcp")
    .description("serve the MCP tools on stdio")
    .action(() => runBundle("mcp"));
}
