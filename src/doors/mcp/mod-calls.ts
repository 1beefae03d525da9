import type { ModCalls } from "#core/entries/mod-call.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { isOff } from "#core/session/off.ts";
import type { JsonObject } from "#core/text/json.ts";
import { CONTEXT_MOD_CALLS } from "#features/context/mod-calls.ts";
import { handoverModCalls } from "#features/handover/mod-calls.ts";
import { CONTRIBUTORS } from "../contributors.ts";
import { readStamp } from "../hooks/stamp.ts";

const MOD_CALLS: ModCalls = { ...handoverModCalls(CONTRIBUTORS), ...CONTEXT_MOD_CALLS };

export async function answerMod(input: JsonObject, openedIn: string): Promise<string> {
  const { caller, args } = await readStamp(input, openedIn);
  if (isOff() && args.call === "askForChange") throw new HandoverError("HANDOVER_OFF keeps this session out.");
  if (isOff() && args.call !== "line") return "null";
  const call = Object.entries(MOD_CALLS).find(([name]) => name === args.call)?.[1];
  if (!call) throw new HandoverError("The mod and the server are of different versions. Start Claude Code again.");
  return JSON.stringify((await call(args, caller)) ?? null);
}
