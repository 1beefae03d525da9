import type { Check } from "#core/entries/hook.ts";
import { count, lines, oneLine } from "#core/text/text.ts";
import { editTarget, shellLine } from "#core/transcript/tools.ts";
import { isStuck } from "#features/knowledge/repeated-failures.ts";
import { captureSoon } from "#features/safety/capture-hooks.ts";
import { suppressedByEdit } from "./edit.ts";
import { describeFinding } from "./tracked.ts";

const TASK_TOOLS = new Set(["TodoWrite", "TaskCreate", "TaskUpdate"]);
const MAX_LISTED = 8;

export const noteSuppressions: Check = async ({ caller, settings, toolName, toolInput, toolResponse }) => {
  const findings =
    settings.noteSuppressions && editTarget(toolName, toolInput)
      ? await suppressedByEdit(caller, toolInput, toolResponse)
      : [];
  if (findings.length === 0) return undefined;
  return {
    context: lines(
      `Handover noted ${count(findings.length, "suppression")} in this edit:`,
      ...findings
        .slice(0, MAX_LISTED)
        .map((finding) => `- ${finding.file}:${finding.line} ${describeFinding(finding)}`),
      "This hides a problem without fixing it. Unless it is undone, the next handover lists it under Suppressed Issues.",
    ),
  };
};

export const noteRepeatedFailures: Check = ({ caller, settings, toolCalls }) => {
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

export const captureTasks: Check = (input) =>
  input.toolCalls.some(({ name }) => TASK_TOOLS.has(name)) ? captureSoon("tasks changed")(input) : undefined;
