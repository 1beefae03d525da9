// The process that the SessionEnd hook leaves behind. Its argument is the hook's input.

import { parseObject } from "#core/text/json.ts";
import { captureSoon } from "#features/safety/capture-hooks.ts";
import { endSession } from "#features/sessions/hooks.ts";
import { runHook } from "./dispatch.ts";

const input = parseObject(process.argv[2] ?? "") ?? {};
void runHook(
  { SessionEnd: [({ caller }) => endSession(caller), captureSoon("session ended")] },
  input,
  process.env.CLAUDE_PROJECT_DIR || undefined,
);
