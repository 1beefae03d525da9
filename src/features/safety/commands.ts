import { existsSync } from "node:fs";
import type { Command } from "commander";
import { command } from "#core/entries/command.ts";
import { answer, failIf, here, type JsonOption } from "#core/entries/terminal.ts";
import { restore } from "./restore.ts";
import { describeSnapshots } from "./snapshots.ts";
import { renderRestored, renderSnapshots, renderUnwipped } from "./snapshots-report.ts";
import { unwip } from "./unwip.ts";

export function addSafetyCommands(program: Command): void {
  program.commandsGroup("The safety net:");
  command(program, "snapshots", "list the snapshots of uncommitted work, newest first").action(
    async (options: JsonOption) => {
      const snapshots = await describeSnapshots(here());
      answer(options, snapshots, () => renderSnapshots(snapshots));
    },
  );

  command(program, "restore", "bring back files from a snapshot, after a snapshot of the present")
    .argument("[id]", "a snapshot (default: the newest that holds something lost)")
    .argument("[paths...]", "only these files or folders")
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

  command(program, "unwip", "fold unpushed WIP commits at the tip back into the working tree").action(
    async (options: JsonOption) => {
      const unwipped = await unwip(here());
      answer(options, unwipped, () => renderUnwipped(unwipped));
    },
  );
}
