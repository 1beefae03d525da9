import { gatherBrief } from "../operations/brief.ts";
import { startSession } from "../operations/start-session.ts";
import { HandoverError } from "../platform/errors.ts";
import { orLog } from "../platform/log.ts";
import { briefNotice, renderBrief } from "../reports/brief.ts";
import type { HookAnswer, HookInput } from "./protocol.ts";

export async function onSessionStart(input: HookInput): Promise<HookAnswer> {
  const [answer] = await Promise.all([greet(input), orLog("noting the session", () => startSession(input.caller))]);
  return answer;
}

async function greet({ caller, source = "startup" }: HookInput): Promise<HookAnswer> {
  if (source !== "startup" && source !== "clear") return {}; // A resumed session has its brief already.
  try {
    const brief = await gatherBrief(caller.project);
    return brief ? { context: renderBrief(brief), notice: briefNotice(brief) } : {};
  } catch (error) {
    if (error instanceof HandoverError) return { notice: `Handover not loaded. ${error.message}` };
    throw error;
  }
}
