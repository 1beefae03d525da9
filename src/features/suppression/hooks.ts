import type { Check, Hooks } from "#core/entries/hook.ts";
import { usersOwn } from "#core/entries/users-own.ts";
import { count, lines } from "#core/text/text.ts";
import { editTarget } from "#core/transcript/tools.ts";
import { suppressedByEdit } from "./edit.ts";
import { describeFinding } from "./tracked.ts";

const MAX_LISTED = 8;

const noteSuppressions: Check = async ({ caller, settings, toolName, toolInput, toolResponse }) => {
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

export const SUPPRESSION_HOOKS: Hooks = {
  PreToolUse: [usersOwn({ accept: "accept a suppression as deliberate" })],
  PostToolUse: [noteSuppressions],
};
