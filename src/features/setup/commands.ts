import { type Command, Option } from "commander";
import { doctor } from "../operations/install/doctor.ts";
import type { InstallOptions } from "../operations/install/install.ts";
import { install, uninstall } from "../operations/install/install.ts";
import { SCOPES } from "../operations/install/scope.ts";
import { PLACEMENTS } from "../operations/install/statusline-setting.ts";
import { init } from "../operations/team/init.ts";
import { mergeFiles } from "../operations/team/merge-driver.ts";
import { runBundle } from "../platform/plugin.ts";
import { renderDiagnoses } from "../reports/doctor.ts";
import { renderInitialised, renderInstalled, renderUninstalled } from "../reports/install.ts";
import { answer, failIf, here, type JsonOption } from "./io.ts";
import { JSON_OPTION } from "./options.ts";

export function addSetupCommands(program: Command): void {
  program
    .command("install")
    .description("put the plugin where Claude Code loads it, and set the statusline")
    .addOption(
      new Option("--statusline <where>", "put ours beneath the one you have, replace it, or leave ours off").choices(
        PLACEMENTS,
      ),
    )
    .addOption(new Option("--scope <scope>", "enable it for all your projects, or only for this one").choices(SCOPES))
    .option("--ascii", "draw the statusline in ASCII")
    .option("--no-ascii", "draw it with block characters again")
    .option(...JSON_OPTION)
    .action(async (options: JsonOption & InstallOptions) => {
      const installed = await install(here(), options);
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
    .command("doctor")
    .description("check the set-up, with a remedy for each failure")
    .option(...JSON_OPTION)
    .action(async (options: JsonOption) => {
      const checks = await doctor(here());
      answer(options, { checks }, () => renderDiagnoses(checks));
      failIf(checks.some(({ state }) => state === "fail"));
    });

  program
    .command("init")
    .description("set up this clone so that git merges the document by its meaning")
    .option("--agents", "also tell other agents about it, in AGENTS.md")
    .option(...JSON_OPTION)
    .action(async (options: JsonOption & { agents?: boolean }) => {
      const initialised = await init(here(), options);
      answer(options, initialised, () => renderInitialised(initialised));
    });

  program
    .command("merge-driver", { hidden: true })
    .description("what git runs to merge the document")
    .arguments("<base> <ours> <theirs>")
    .action(async (base: string, ours: string, theirs: string) => failIf(!(await mergeFiles([base, ours, theirs]))));

  program
    .command("mcp")
    .description("serve the MCP tools on stdio")
    .action(() => runBundle("mcp"));
}
