// The process that the SessionEnd hook leaves behind. Its argument is the hook's input.

import { parseObject } from "#core/text/json.ts";
import { SAFETY_HOOKS } from "#features/safety/hooks.ts";
import { SESSION_HOOKS } from "#features/sessions/hooks.ts";
import { runHook } from "./dispatch.ts";

const input = parseObject(process.argv[2] ?? "") ?? {};
void runHook([SESSION_HOOKS, SAFETY_HOOKS], input, process.env.CLAUDE_PROJECT_DIR || undefined);
