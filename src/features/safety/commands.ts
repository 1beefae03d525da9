import { existsSync } from "node:fs";
import type { Command } from "commander";
import { citationFromRoot } from "#core/document/given-paths.ts";
import { JSON_OPTION } from "#core/entries/options.ts";
import { answer, caller, failIf, here, type JsonOption } from "#core/entries/terminal.ts";
import { accept } from "#features/suppression/accept.ts";
import { scan } from "#features/suppression/scan.ts";
import { renderScan } from "#features/suppression/scan-report.ts";
import { restore } from "./restore.ts";
import { describeSnapshots } from "./snapshots.ts";
import { renderRestored, renderSnapshots, renderUnwipped } from "./snapshots-report.ts";
import { unwip } from "./unwip.ts";

export function addSafetyCommands(program: Command): void {
  program
    .command("snapshots")
    .description("list the snapshots of uncommitted work, newest first")
    .option(...JSON_OPTION)
    .action(async (options: JsonOption) => {
      const snapshots = await describeSnapshots(here());
      answer(options, snapshots, () => renderSnapshots(snapshots));
    });

  program
    .command("restore")
    .description("bring back files from a snapshot, after a snapshot of the present")
    .argument("[id]", "a snapshot (default: the newest that holds something lost)")
    .argument("[paths...]", "only these files or folders")
    .option(...JSON_OPTION)
    .action(async (first: string | undefined, rest: string[], options: JsonOption) => {
      const isPath = first !== undefined && (!/^[0-9a-f]{4,}$/.test(first) || existsSync(first));
      const restored = await restore(
        here(),
        isPath ? undefined : first,
        isPath ? [first, ...rest] : rest,
        process.cwd(),
      );
      answer(options, restored, () => renderRestored(restored));
      failIf(restored.skipped.length + restored.unavailable.length > 0);
    });

  program
    .command("unwip")
    .description("fold unpushed WIP commits at the tip back into the working tree")
    .option(...JSON_OPTION)
    .action(async (options: JsonOption) => {
      const unwipped = await unwip(here());
      answer(options, unwipped, () => renderUnwipped(unwipped));
    });

  program
    .command("scan")
    .description("list problems that a change hid instead of fixing")
    .option("--base <rev>", "look at what changed since this commit (default: HEAD)")
    .option("--all", "list the possible findings too, not only the likely ones")
    .option("--check", "exit with 1 if any is listed")
    .option(...JSON_OPTION)
    .action(async (options: JsonOption & { base?: string; all?: boolean; check?: boolean }) => {
      const found = await scan(caller(), options.base, options.all);
      answer(options, { findings: found.findings, tooLarge: found.tooLarge }, () => renderScan(found, options.base));
      failIf(Boolean(options.check) && found.findings.length > 0);
    });

  program
    .command("accept")
    .description("mark a suppression as deliberate, so that it is not raised again")
    .argument("<suppression>", "an entry's id, or file:line as scan prints it")
    .requiredOption("--reason <text>", "why it is deliberate")
    .option(...JSON_OPTION)
    .action(async (which: string, options: JsonOption & { reason: string }) => {
      const { id, location } = await accept(here(), citationFromRoot(caller(), which), options.reason);
      answer(
        options,
        { id, location },
        () => `Accepted ${location ?? id}. Next: commit .claude/handover.md, so that CI knows too.`,
      );
    });
}
