#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import manifest from "../../plugin.json" with { type: "json" };
import { HandoverError, hasCode, messageOf } from "../platform/errors.ts";
import { logError } from "../platform/log.ts";
import { redact } from "../platform/redact.ts";
import { addDocumentCommands } from "./document-commands.ts";
import { answer, print } from "./io.ts";
import { addKnowledgeCommands } from "./knowledge-commands.ts";
import { addSafetyCommands } from "./safety-commands.ts";
import { addSessionCommands } from "./session-commands.ts";
import { addSetupCommands } from "./setup-commands.ts";
import { addStatuslineCommands } from "./statusline-commands.ts";

const FAILURE = 1;
const WRONG_USE = 2;

const program = new Command("handover").description(manifest.description).version(manifest.version).exitOverride();
addDocumentCommands(program.commandsGroup("The document:"));
addSessionCommands(program.commandsGroup("Sessions:"));
addKnowledgeCommands(program.commandsGroup("What the project knows:"));
addSafetyCommands(program.commandsGroup("The safety net:"));
addStatuslineCommands(program.commandsGroup("The statusline:"));
addSetupCommands(program.commandsGroup("Setting up:"));

// `handover show | head` closes the pipe early, which is no failure.
process.stdout.on("error", (error) => process.exit(hasCode(error, "EPIPE") ? 0 : FAILURE));

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_USE;
    return;
  }
  if (!(error instanceof HandoverError)) logError(`handover ${program.args[0]}`, error);
  print(`handover: ${messageOf(error)}`, process.stderr);
  answer({ json: process.argv.includes("--json") }, { error: redact(messageOf(error)) }, () => "");
  process.exitCode = FAILURE;
});
