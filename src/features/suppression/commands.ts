import type { Command } from "commander";
import { citationFromRoot } from "#core/document/given-paths.ts";
import { command } from "#core/entries/command.ts";
import { answer, caller, failIf, here, type JsonOption } from "#core/entries/terminal.ts";
import { accept } from "./accept.ts";
import { scan } from "./scan.ts";
import { renderScan } from "./scan-report.ts";

export function addSuppressionCommands(program: Command): void {
  program.commandsGroup("Hidden problems:");
  command(program, "scan", "list problems that a change hid instead of fixing")
    .option("--base <rev>", "look at what changed since this commit (default: HEAD)")
    .option("--all", "list the possible findings too, not only the likely ones")
    .option("--check", "exit with 1 if any is listed")
    .action(async (options: JsonOption & { base?: string; all?: boolean; check?: boolean }) => {
      const found = await scan(await caller(), options.base, options.all);
      answer(options, { findings: found.findings, tooLarge: found.tooLarge }, () => renderScan(found, options.base));
      failIf(Boolean(options.check) && found.findings.length > 0);
    });

  command(program, "accept", "mark a suppression as deliberate, so that it is not raised again")
    .argument("<suppression>", "an entry's id, or file:line as scan prints it")
    .requiredOption("--reason <text>", "why it is deliberate")
    .action(async (which: string, options: JsonOption & { reason: string }) => {
      const { id, location } = await accept(here(), citationFromRoot(await caller(), which), options.reason);
      answer(
        options,
        { id, location },
        () => `Accepted ${location ?? id}. Next: commit .claude/handover.md, so that CI knows too.`,
      );
    });
}
