import { recordSession } from "../operations/history.ts";
import { captureTasks, noteRepeatedFailures, noteSuppressions } from "./after-tool.ts";
import { captureSoon, checkpointLongTurn } from "./capture.ts";
import { warnOfContext } from "./context-warning.ts";
import type { Hooks } from "./dispatch.ts";
import { guardCall } from "./guard.ts";
import { prepareReminders, remind } from "./remind.ts";
import { denyUnapprovedEdit } from "./review-gate.ts";
import { stampCaller } from "./stamp.ts";
import { instructSubagent } from "./subagent.ts";
import { endTurn, snapshotAtPrompt } from "./turn.ts";
import { askIfUsersOwn } from "./users-own.ts";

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
