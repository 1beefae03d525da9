import { readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { spawnDetached } from "../platform/detach.ts";
import { parseObject } from "../platform/json.ts";
import { orLog } from "../platform/log.ts";
import { captureSoon } from "./capture.ts";
import { type Hooks, runHook } from "./dispatch.ts";
import { AT_START } from "./session-start.ts";

// Plain reads and writes, since setting up the streams takes longer than using them.
const [STDIN, STDOUT] = [0, 1];

/** At these moments the MCP server is not up yet, or is going down. */
const HOOKS: Hooks = { SessionStart: AT_START, SessionEnd: [captureSoon("session ended")] };

void orLog("answering a hook", async () => {
  const passedOn = process.argv[2];
  const text = passedOn ?? readFileSync(STDIN, "utf8");
  const input = parseObject(text);
  if (!input) return;
  // The client gives all SessionEnd hooks 1.5 s together, and the user is waiting to leave.
  if (input.hook_event_name === "SessionEnd" && !passedOn) return spawnDetached([import.meta.filename, text], tmpdir());
  writeFileSync(STDOUT, await runHook(HOOKS, input, process.env.CLAUDE_PROJECT_DIR || undefined));
});
