import { writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { setFlagsFromString } from "node:v8";
import { spawnDetached } from "#core/platform/detach.ts";
import { orLog } from "#core/platform/log.ts";
import { bundlePath } from "#core/platform/plugin.ts";
import { readStdinNow } from "#core/platform/stdin.ts";
import { parseObject } from "#core/text/json.ts";
import { MB } from "#core/text/units.ts";
import { handoverHooks } from "#features/handover/hooks.ts";
import { SESSION_HOOKS } from "#features/sessions/hooks.ts";
import { TO_THE_BRIEF } from "../contributors.ts";
import { runHook } from "./dispatch.ts";

// At a session's start the MCP server is not up yet, and at its end it is going down.
// A plain write, since setting up the stream takes longer than using it.
const STDOUT = 1;
const AT_START = [SESSION_HOOKS, handoverHooks(TO_THE_BRIEF)];

void orLog("answering a hook", async () => {
  const text = readStdinNow("The hook's input", 16 * MB);
  const input = parseObject(text);
  if (!input) return;
  // The client gives all SessionEnd hooks 1.5 s together, and the user is waiting to leave.
  if (input.hook_event_name === "SessionEnd") return spawnDetached([bundlePath("session-end"), text], tmpdir());
  // A start runs some 150 patterns a few times each, so compiling them once and plainly beats compiling them well.
  if (input.source !== "compact") setFlagsFromString("--no-regexp-optimization --no-regexp-tier-up");
  writeFileSync(STDOUT, await runHook(AT_START, input, process.env.CLAUDE_PROJECT_DIR || undefined));
});
