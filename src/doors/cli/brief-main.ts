import { runCommand } from "#core/entries/terminal.ts";
import { printBrief } from "#features/handover/brief/command.ts";
import { TO_THE_BRIEF } from "../contributors.ts";

runCommand(() => printBrief(TO_THE_BRIEF));
