import type { Hooks } from "#core/entries/hook.ts";
import { CONTEXT_HOOKS } from "#features/context/hooks.ts";
import { FINISH_HOOKS } from "#features/finish/hooks.ts";
import { handoverHooks } from "#features/handover/hooks.ts";
import { JOB_HOOKS } from "#features/jobs/hooks.ts";
import { KNOWLEDGE_HOOKS } from "#features/knowledge/hooks.ts";
import { REVIEW_HOOKS } from "#features/review/hooks.ts";
import { SAFETY_HOOKS } from "#features/safety/hooks.ts";
import { SETUP_HOOKS } from "#features/setup/hooks.ts";
import { SUPPRESSION_HOOKS } from "#features/suppression/hooks.ts";
import { TO_THE_BRIEF } from "../contributors.ts";
import { stampCaller } from "./stamp.ts";

/** These come often, so the running MCP server answers them and no process starts. Their answers join in this order. */
export const SERVER_HOOKS: readonly Hooks[] = [
  { PreToolUse: [stampCaller] },
  FINISH_HOOKS,
  handoverHooks(TO_THE_BRIEF),
  REVIEW_HOOKS,
  SUPPRESSION_HOOKS,
  SAFETY_HOOKS,
  KNOWLEDGE_HOOKS,
  JOB_HOOKS,
  CONTEXT_HOOKS,
  SETUP_HOOKS,
];
