import type { ModCalls } from "#core/entries/mod-call.ts";
import { orLog } from "#core/platform/log.ts";
import { bundlePath } from "#core/platform/plugin.ts";
import type { Caller } from "#core/project/caller.ts";
import { asNumber, asString, type JsonObject } from "#core/text/json.ts";
import { drawLine } from "./line/draw.ts";
import { readLineChoice } from "./line/files.ts";
import { readModPayload } from "./line/payload.ts";
import { readLayers } from "./line/settings-layers.ts";
import { wakeDaemon } from "./line/wake-daemon.ts";
import { noteMod } from "./mod-presence.ts";

/** `columns` is 0 where the mod has no line to draw. */
async function line(input: JsonObject, caller: Caller): Promise<{ line: string }> {
  const payload = readModPayload(input, caller);
  const report = { window: asNumber(input.window), compactsAt: payload.compactsAt, hasFresh: input.hasFresh === true };
  await orLog("noting that the mod runs", () => noteMod(report));

  const columns = asNumber(input.columns);
  const choice = columns ? readLineChoice() : undefined;
  if (!columns || choice?.by === "off") return { line: "" };
  // A naming call inherits this, as it does from a statusline, to see how the client was started.
  process.env.CLAUDE_PID = asString(input.client) ?? "";
  setImmediate(() =>
    orLog("waking the daemon", () => wakeDaemon(payload, readLayers(payload.folder), bundlePath("daemon"))),
  );
  return { line: await drawLine(payload, columns, choice?.ascii) };
}

export const CONTEXT_MOD_CALLS: ModCalls = { line };
