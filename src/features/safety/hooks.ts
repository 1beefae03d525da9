import type { Hooks } from "#core/entries/hook.ts";
import { captureSoon, captureTasks, checkpointLongTurn } from "./capture.ts";
import { guardCall } from "./guard-hook.ts";
import { endTurn, snapshotAtPrompt, snapshotBeforeTurn } from "./turn-hooks.ts";

export const SAFETY_HOOKS: Hooks = {
  UserPromptSubmit: [snapshotAtPrompt],
  PreToolUse: [guardCall],
  PostToolBatch: [captureTasks, checkpointLongTurn],
  Stop: [captureSoon("turn ended"), endTurn],
  StopFailure: [captureSoon("API error"), endTurn],
  PreCompact: [captureSoon("before compaction")],
  SessionEnd: [captureSoon("session ended")],
};

/** For an agent that starts a process for each event. The prompt's snapshot is then done before the turn begins. */
export const SAFETY_HOOKS_BY_PROCESS: Hooks = {
  ...SAFETY_HOOKS,
  UserPromptSubmit: [snapshotBeforeTurn],
  PreToolUse: [(input) => guardCall({ ...input, settings: { ...input.settings, snapshots: false } })],
};
