import type { Hooks } from "#core/entries/hook.ts";
import { captureSoon, captureTasks, checkpointLongTurn } from "./capture.ts";
import { guardCall } from "./guard-hook.ts";
import { endTurn, snapshotAtPrompt } from "./turn-hooks.ts";

export const SAFETY_HOOKS: Hooks = {
  UserPromptSubmit: [snapshotAtPrompt],
  PreToolUse: [guardCall],
  PostToolBatch: [captureTasks, checkpointLongTurn],
  Stop: [captureSoon("turn ended"), endTurn],
  StopFailure: [captureSoon("API error"), endTurn],
  PreCompact: [captureSoon("before compaction")],
  SessionEnd: [captureSoon("session ended")],
};
