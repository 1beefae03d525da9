import { askIfUsersOwn } from "#core/entries/users-own.ts";
import { recordSession } from "#core/ledger/history.ts";
import { warnOfContext } from "#features/context/hooks.ts";
import { instructSubagent } from "#features/handover/hooks.ts";
import { prepareReminders, remind } from "#features/knowledge/hooks.ts";
import { denyUnapprovedEdit } from "#features/review/hooks.ts";
import { captureSoon, checkpointLongTurn } from "#features/safety/capture-hooks.ts";
import { guardCall } from "#features/safety/guard-hook.ts";
import { endTurn, snapshotAtPrompt } from "#features/safety/turn-hooks.ts";
import { captureTasks, noteRepeatedFailures, noteSuppressions } from "#features/suppression/hooks.ts";
import type { Hooks } from "./dispatch.ts";
import { stampCaller } from "./stamp.ts";

/** These come often, so the running MCP server answers them and no process starts. */
export const SERVER_HOOKS: Hooks = {
  UserPromptSubmit: [
    snapshotAtPrompt,
    warnOfContext,
    prepareReminders,
    async ({ caller }) => void (await recordSession(caller)),
  ],
  PreToolUse: [stampCaller, denyUnapprovedEdit, askIfUsersOwn, guardCall, remind],
  PostToolUse: [noteSuppressions],
  // One event for all the calls of a reply, so that reading costs no hook of its own.
  PostToolBatch: [noteRepeatedFailures, captureTasks, checkpointLongTurn, warnOfContext],
  SubagentStart: [instructSubagent],
  Stop: [captureSoon("turn ended"), endTurn, warnOfContext],
  StopFailure: [captureSoon("API error"), endTurn],
  PreCompact: [captureSoon("before compaction")],
};
