import { mkdirSync } from "node:fs";
import * as z from "zod";
import { PRIVATE_FOLDER } from "#core/files/write.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Settings } from "#core/project/settings-schema.ts";
import { parseObject } from "#core/text/json.ts";
import { MB, SECOND } from "#core/text/units.ts";
import { statuslinePath } from "../line/files.ts";
import { NAMING_INSTRUCTIONS } from "../topics/outline.ts";
import type { Route } from "./route.ts";

const resultSchema = z.object({
  is_error: z.boolean().default(false),
  result: z.string().default(""),
  total_cost_usd: z.number().default(0),
});

/** With these, the request is small, no hook fires, and no session is left in the user's /resume list. */
const LEAN = ["--safe-mode", "--strict-mcp-config", "--no-session-persistence", "--tools", ""];

/** One call through the user's own `claude`. */
export async function askModel(
  prompt: string,
  { env, settingSources }: Route,
  settings: Settings,
  cancelSignal: AbortSignal,
): Promise<{ text: string; costUsd: number }> {
  const { execa } = await import("execa");
  const cwd = statuslinePath("empty");
  mkdirSync(cwd, PRIVATE_FOLDER);
  const args = [
    "--print",
    "--model",
    settings.namingModel,
    ...LEAN,
    `--setting-sources=${settingSources}`,
    "--system-prompt",
    NAMING_INSTRUCTIONS.replaceAll("\n", " "),
    "--output-format",
    "json",
  ];

  const call = await execa("claude", args, {
    cwd,
    input: prompt,
    env: { ...env, MAX_THINKING_TOKENS: "0" },
    extendEnv: false,
    timeout: settings.namingTimeoutSeconds * SECOND,
    forceKillAfterDelay: 2 * SECOND,
    cancelSignal,
    maxBuffer: MB,
    reject: false,
  });
  if (call.code === "ENOENT") throw new HandoverError("claude is not on PATH");
  if (call.timedOut) throw new HandoverError(`claude did not answer in ${settings.namingTimeoutSeconds} s`);
  const { data } = resultSchema.safeParse(parseObject(call.stdout));
  if (call.failed || !data || data.is_error)
    throw new HandoverError(`claude failed: ${data?.result || call.stderr || call.stdout}`);
  return { text: data.result, costUsd: data.total_cost_usd };
}
