import { caller, runCommand } from "#core/entries/terminal.ts";
import { watchBoard } from "#features/jobs/view/live.ts";

// A bundle of its own, so that no other command loads the terminal library.
runCommand(async () => watchBoard(await caller()));
