// One process for each event of another agent. Usage: agent.cjs AGENT [EVENT], with the event on stdin by default.

import { rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname } from "node:path";
import { OTHER_AGENTS } from "#core/platform/agents.ts";
import { spawnDetached } from "#core/platform/detach.ts";
import { hasCode } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import { bundlePath } from "#core/platform/plugin.ts";
import { readStdinNow } from "#core/platform/stdin.ts";
import { registerClient } from "#core/session/clients.ts";
import { isOff } from "#core/session/off.ts";
import { asString, parseObject } from "#core/text/json.ts";
import { MB } from "#core/text/units.ts";
import { FINISH_HOOKS } from "#features/finish/hooks.ts";
import { AT_LIMIT, handoverHooks } from "#features/handover/hooks.ts";
import { JOB_HOOKS } from "#features/jobs/hooks.ts";
import { REVIEW_HOOKS } from "#features/review/hooks.ts";
import { SAFETY_HOOKS_BY_PROCESS } from "#features/safety/hooks.ts";
import { SESSION_HOOKS } from "#features/sessions/hooks.ts";
import { SETUP_HOOKS } from "#features/setup/hooks.ts";
import { SUPPRESSION_HOOKS } from "#features/suppression/hooks.ts";
import { TO_THE_BRIEF } from "../contributors.ts";
import { runChecks } from "../hooks/dispatch.ts";
import { readHookInput } from "../hooks/protocol.ts";
import { fromAgent, toAgent } from "./protocol.ts";

const HOOKS = [
  SESSION_HOOKS,
  FINISH_HOOKS,
  handoverHooks(TO_THE_BRIEF),
  AT_LIMIT,
  REVIEW_HOOKS,
  SUPPRESSION_HOOKS,
  SAFETY_HOOKS_BY_PROCESS,
  JOB_HOOKS,
  SETUP_HOOKS,
];
const STDOUT = 1;

// They may come from a Claude Code whose shell started this agent.
for (const name of ["CLAUDE_PID", "CLAUDE_PROJECT_DIR", "CLAUDE_CODE_TASK_LIST_ID", "CLAUDE_CODE_SESSION_ID"])
  delete process.env[name];

void orLog("answering another agent's hook", async () => {
  const [name, given] = process.argv.slice(2);
  const host = OTHER_AGENTS.find((agent) => agent === name);
  const raw = parseObject(given ?? readStdinNow("The hook's input", 16 * MB));
  if (!host || !raw) return;
  const event = fromAgent(host, raw);
  const input = await readHookInput(event, asString(raw.cwd));
  const isEnd = input.event === "Stop" || input.event === "SessionEnd";
  // Our plugin for OpenCode writes the session to a folder of its own for each event.
  const exported = host === "opencode" && input.caller.transcript;
  if (exported) process.on("exit", () => removeExport(exported));
  if (!given && !isOff()) await orLog("noting the agent's process", () => registerClient(host, input.caller));
  // The agent need not wait for the checkpoint and the snapshot.
  if (isEnd && !given) spawnDetached([bundlePath("agent"), host, JSON.stringify(event)], tmpdir());

  const output = toAgent(host, input.event, await runChecks(isEnd && !given ? [AT_LIMIT] : HOOKS, input));
  try {
    writeFileSync(STDOUT, output);
  } catch (error) {
    if (!hasCode(error, "EPIPE")) throw error;
  }
});

function removeExport(path: string): void {
  if (basename(dirname(path)).startsWith("handover-export-")) rmSync(dirname(path), { recursive: true, force: true });
}
