import { runCommand } from "#core/entries/terminal.ts";
import { printJobs } from "#features/jobs/list-command.ts";

runCommand(async () => printJobs({ ready: process.argv.includes("--ready"), json: process.argv.includes("--json") }));
