import { resolve } from "node:path";
import { describeEntry } from "#core/document/describe.ts";
import { ENTRY_KINDS } from "#core/document/sections.ts";
import type { Check, HookAnswer, HookInput, Hooks } from "#core/entries/hook.ts";
import { programsOf } from "#core/entries/programs.ts";
import { record } from "#core/ledger/history.ts";
import { orLog } from "#core/platform/log.ts";
import { isFirstTime } from "#core/session/records.ts";
import { lines, oneLine } from "#core/text/text.ts";
import { editTarget, shellLine } from "#core/transcript/tools.ts";
import { type Reminder, reminderIndex, remindersForCommand, remindersForEdit } from "./reminders.ts";
import { isStuck } from "./repeated-failures.ts";

const AFTER_THE_ANSWER = 15;

/** Reads the document while the model thinks, so that the first tool call need not wait for that. */
const prepareReminders: Check = ({ caller, settings }) => {
  if (settings.reminders)
    setTimeout(() => orLog("reading the document", () => reminderIndex(caller)), AFTER_THE_ANSWER);
  return undefined;
};

async function remind(input: HookInput): Promise<HookAnswer | undefined> {
  const { caller, cwd, settings, toolName, toolInput } = input;
  const [line, editing] = [shellLine(toolName, toolInput), editTarget(toolName, toolInput)];
  if (!settings.reminders || !(line || editing)) return undefined;
  const reminders = editing
    ? await remindersForEdit(caller, resolve(cwd, editing))
    : await remindersForCommand(caller, programsOf(input));
  if (reminders.length === 0) return undefined;
  return {
    context: lines(
      `Earlier sessions noted this about the ${editing ? "file" : "command"}:`,
      ...reminders.map(describeReminder),
    ),
  };
}

function describeReminder(reminder: Reminder): string {
  const label = `${ENTRY_KINDS[reminder.kind].noun} [${reminder.id}]${reminder.stale ? ` (stale: ${oneLine(reminder.stale, 200)})` : ""}`;
  return `- ${label}: ${oneLine(describeEntry(reminder), 1000)}`;
}

const noteRepeatedFailures: Check = ({ caller, settings, toolCalls }) => {
  const notes = toolCalls.map(({ name, input, output }) => {
    const command = settings.repeatedFailures && shellLine(name, input);
    return (
      command &&
      isStuck(caller, command, output) &&
      `\`${oneLine(command, 200)}\` has failed three times running. This is the moment to stop and rethink the approach, before another variation of it. The next handover will offer it as a dead end.`
    );
  });
  return { context: lines(...notes) };
};

/** At the first prompt, so that a session which was opened and closed leaves no event. */
const noteSession: Check = async ({ caller }) => {
  const { project, session } = caller;
  if (session && isFirstTime(caller, "in the ledger"))
    await record(project, { type: "session", session, text: `Started in ${project.root}` });
};

export const KNOWLEDGE_HOOKS: Hooks = {
  UserPromptSubmit: [prepareReminders, noteSession],
  PreToolUse: [remind],
  PostToolBatch: [noteRepeatedFailures],
};
