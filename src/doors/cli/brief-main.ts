import { runCommand } from "#core/entries/terminal.ts";
import { printBrief } from "#features/handover/brief/print.ts";

runCommand(() => printBrief({}));
