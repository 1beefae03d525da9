import { Command, CommanderError } from "commander";
import { failInJson, runCommand } from "#core/entries/terminal.ts";
import { addContextCommands } from "#features/context/commands.ts";
import { addFinishCommands } from "#features/finish/commands.ts";
import { addHandoverCommands } from "#features/handover/commands.ts";
import { addJobCommands } from "#features/jobs/commands.ts";
import { addKnowledgeCommands } from "#features/knowledge/commands.ts";
import { addReviewCommands } from "#features/review/commands.ts";
import { addSafetyCommands } from "#features/safety/commands.ts";
import { addSessionCommands } from "#features/sessions/commands.ts";
import { addSetupCommands } from "#features/setup/commands.ts";
import { addSuppressionCommands } from "#features/suppression/commands.ts";
import manifest from "../../../plugin.json" with { type: "json" };
import { CONTRIBUTORS } from "../contributors.ts";

const WRONG_USE = 2;

const program = new Command("handover").description(manifest.description).version(manifest.version).exitOverride();
addHandoverCommands(program, CONTRIBUTORS);
addFinishCommands(program, CONTRIBUTORS);
addSessionCommands(program);
addKnowledgeCommands(program);
addSafetyCommands(program);
addSuppressionCommands(program);
addReviewCommands(program);
addJobCommands(program);
addContextCommands(program);
addSetupCommands(program);

const EVERYDAY = ["status", "done", "takeover", "continue", "restore", "doctor"];
for (const command of program.commands) if (EVERYDAY.includes(command.name())) command.helpGroup("Every day:");
program.helpCommand(true).configureHelp({ subcommandTerm: (command) => command.name() });
program.addHelpText(
  "after",
  "\nIn Claude Code, type /handover to stop for the day, and /fresh when the context is full.",
);

runCommand(() =>
  program.parseAsync().catch((error: unknown) => {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return;
    failInJson(error.message.replace(/^error: /, ""));
    process.exitCode = WRONG_USE;
  }),
);
