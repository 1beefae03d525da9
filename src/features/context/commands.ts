import type { Command } from "commander";
import { command, SESSION_ARGUMENT } from "#core/entries/command.ts";
import { answer, caller, type JsonOption } from "#core/entries/terminal.ts";
import { runBundle } from "#core/platform/plugin.ts";
import { breakDown } from "./breakdown.ts";
import { daemonStatus, stopDaemon } from "./daemon/control.ts";
import { lookFrom } from "./line/theme.ts";
import { renderBreakdown, renderDaemonStatus } from "./reports.ts";

export function addContextCommands(program: Command): void {
  program.commandsGroup("The statusline:");
  program
    .command("statusline")
    .description("print the line for the Claude Code payload on stdin")
    .option("--ascii", "use ASCII only")
    .option("--beneath", "print the statusline that install displaced first")
    .action(() => runBundle("statusline"));

  command(program, "topics", "show what fills a session's context")
    .argument("[session]", `${SESSION_ARGUMENT} (default: the newest)`)
    .option("--ascii", "use ASCII only")
    .action(async (session: string | undefined, options: JsonOption & { ascii?: boolean }) => {
      const breakdown = await breakDown(await caller(), session);
      if (options.json) return answer(options, breakdown, () => "");
      const look = lookFrom(process.env, options.ascii);
      const color = look.color && Boolean(process.stdout.isTTY || process.env.FORCE_COLOR);
      process.stdout.write(`${renderBreakdown(breakdown, { ...look, color })}\n`);
    });

  const daemon = program.command("daemon").description("inspect, stop or run the process that names topics");
  command(daemon, "status", "say whether it runs").action((options: JsonOption) =>
    answer(options, daemonStatus(), () => renderDaemonStatus(daemonStatus())),
  );
  command(daemon, "stop", "stop it; an open session's statusline starts it again").action(
    async (options: JsonOption) => {
      const stopped = await stopDaemon();
      answer(options, { stopped }, () => (stopped ? "Stopped the daemon." : "No daemon was running."));
    },
  );
  daemon
    .command("run")
    .description("run it in the foreground")
    .action(() => runBundle("daemon"));
}
