import { runCommand } from "#core/entries/terminal.ts";
import { printSync } from "#features/jobs/sync/command.ts";

runCommand(() => printSync({}));
