import { Command, CommanderError } from "commander";
import manifest from "../../plugin.json" with { type: "json" };
import { addDocumentCommands } from "./document-commands.ts";
import { failInJson, runCommand } from "./io.ts";
import { addKnowledgeCommands } from "./knowledge-commands.ts";
import { addReviewCommands } from "./review-commands.ts";
import { addSafetyCommands } from "./safety-commands.ts";
import { addSessionCommands } from "./session-commands.ts";
import { addSetupCommands } from "./setup-commands.ts";
import { addStatuslineCommands } from "./statusline-commands.ts";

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
