import { Command, CommanderError } from "commander";
import { failInJson, runCommand } from "#core/entries/terminal.ts";
import { addStatuslineCommands } from "#features/context/commands.ts";
import { addDocumentCommands } from "#features/handover/commands.ts";
import { addKnowledgeCommands } from "#features/knowledge/commands.ts";
import { addReviewCommands } from "#features/review/commands.ts";
import { addSafetyCommands } from "#features/safety/commands.ts";
import { addSessionCommands } from "#features/sessions/commands.ts";
import { addSetupCommands } from "#features/setup/commands.ts";
import manifest from "../../../plugin.json" with { type: "json" };

const WRONG_USE = 2;

const program = new Command("handover").description(manifest.description).version(manifest.version).exitOverride();
addDocumentCommands(program.commandsGroup("The document:"));
addSessionCommands(program.commandsGroup("Sessions:"));
addKnowledgeCommands(program.commandsGroup("What the project knows:"));
addSafetyCommands(program.commandsGroup("The safety net:"));
addReviewCommands(program.commandsGroup("A second opinion:"));
addStatuslineCommands(program.commandsGroup("The statusline:"));
addSetupCommands(program.commandsGroup("Setting up:"));

runCommand(() =>
  program.parseAsync().catch((error: unknown) => {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return;
    failInJson(error.message.replace(/^error: /, ""));
    process.exitCode = WRONG_USE;
  }),
);
