// The process that the SessionEnd hook leaves behind. Its argument is the hook's input.
import { endSession } from "../operations/start-session.ts";
import { parseObject } from "../platform/json.ts";
import { captureSoon } from "./capture.ts";
import { runHook } from "./dispatch.ts";

const input = parseObject(process.argv[2] ?? "") ?? {};
void runHook(
  { SessionEnd: [({ caller }) => endSession(caller), captureSoon("session ended")] },
  input,
  process.env.CLAUDE_PROJECT_DIR || undefined,
);
