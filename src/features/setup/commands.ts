import { type Command, Option } from "commander";
import { command } from "#core/entries/command.ts";
import { answer, failIf, here, type JsonOption } from "#core/entries/terminal.ts";
import { OTHER_AGENTS, type OtherAgent } from "#core/platform/agents.ts";
import { runBundle } from "#core/platform/plugin.ts";
import { doctor } from "./doctor.ts";
import { type InstallOptions, install, uninstall } from "./install.ts";
import {
  renderAgentInstalled,
  renderAgentRemoved,
  renderDiagnoses,
  renderInitialised,
  renderInstalled,
  renderUninstalled,
} from "./reports.ts";
import { SCOPES } from "./scope.ts";
import { withInstallLock } from "./stable-copy.ts";
import { PLACEMENTS } from "./statusline-setting.ts";
import { init } from "./team/init.ts";
import { mergeFiles } from "./team/merge-driver.ts";

interface UninstallOptions extends JsonOption {
  agent?: OtherAgent;
  purge?: boolean;
  dryRun?: boolean;
}

export function addSetupCommands(program: Command): void {
  program.commandsGroup("Setting up:");
  command(program, "install", "put the plugin where Claude Code loads it, and set the statusline")
    .addOption(
      new Option("--statusline <where>", "put ours beneath the one you have, replace it, or leave ours off").choices(
        PLACEMENTS,
      ),
    )
    .addOption(new Option("--scope <scope>", "enable it for all your projects, or only for this one").choices(SCOPES))
    .addOption(
      new Option("--agent <name>", "set up this agent instead")
        .choices(OTHER_AGENTS)
        .conflicts(["statusline", "scope", "ascii"]),
    )
    .option("--ascii", "draw the statusline in ASCII")
    .option("--no-ascii", "draw it with block characters again")
    .action(async (options: JsonOption & InstallOptions & { agent?: OtherAgent }) => {
      if (options.agent) {
        const { installAgent } = await import("./agents/install.ts");
        const change = await installAgent(options.agent);
        return answer(options, change, () => renderAgentInstalled(change));
      }
      const installed = await install(here(), options);
      answer(options, installed, () => renderInstalled(installed));
    });

  command(program, "uninstall", "undo install, in every agent")
    .addOption(new Option("--agent <name>", "only in this one").choices(OTHER_AGENTS))
    .addOption(
      new Option("--purge", "also list and remove all that Handover has stored, in every project").conflicts("agent"),
    )
    .option("--dry-run", "with --purge, only list it")
    .action(async ({ agent, ...options }: UninstallOptions, self: Command) => {
      if (options.purge) return (await import("./purge/command.ts")).uninstallAndPurge(options);
      if (options.dryRun) self.error("error: option '--dry-run' needs '--purge'");
      if (agent) {
        const { uninstallAgent } = await import("./agents/install.ts");
        const change = await withInstallLock(() => uninstallAgent(agent));
        return answer(options, change, () => renderAgentRemoved(change));
      }
      const uninstalled = await uninstall();
      answer(options, uninstalled, () => renderUninstalled(uninstalled));
    });

  command(program, "doctor", "check the set-up, with a remedy for each failure").action(async (options: JsonOption) => {
    const checks = await doctor(here());
    answer(options, { checks }, () => renderDiagnoses(checks));
    failIf(checks.some(({ state }) => state === "fail"));
  });

  command(program, "init", "set up this clone so that git merges the document by its meaning")
    .option("--agents", "also tell other agents about it, in AGENTS.md")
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
