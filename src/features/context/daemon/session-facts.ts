import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { claudeDir, homeDir } from "#core/platform/paths.ts";
import { type JsonObject, parseObject } from "#core/text/json.ts";
import { readLayer, readLayers } from "../line/settings-layers.ts";
import { readClientProcess } from "./client-process.ts";
import type { Refusal, SessionFacts } from "./route.ts";

/** For a process that the statusline of the session in `folder` started, and that so has its environment. */
export async function readSessionFacts(folder: string): Promise<SessionFacts | Refusal> {
  const { env, platform } = process;
  const client = await readClientProcess(env.CLAUDE_PID).catch(() => null);
  if (client === null) return { refusal: "the session's client is gone, or can't be seen" };

  const configPath = join(env.CLAUDE_CONFIG_DIR || homeDir(), ".claude.json");
  const config = existsSync(configPath) ? readLayer(configPath) : {};
  if (!config) return { refusal: `${configPath} can't be read` };

  const { user, project } = readLayers(folder);
  const others: JsonObject[] = [...project];
  for (const value of valuesOf("--settings", client?.args)) {
    const layer = parseObject(value) ?? readLayer(resolve(folder, value));
    if (!layer) return { refusal: "the session was started with --settings that can't be read" };
    others.push(layer);
  }
  const sources = valuesOf("--setting-sources", client?.args).at(-1) ?? "user";
  return {
    platform,
    home: homeDir(),
    folder,
    env,
    startEnv: client?.env,
    user: sources.includes("user") ? user : undefined,
    others,
    config,
    hasLogin:
      Boolean(config.oauthAccount || config.primaryApiKey) || existsSync(join(claudeDir(), ".credentials.json")),
  };
}

function valuesOf(flag: string, args: readonly string[] = []): string[] {
  return args.flatMap((arg, index) => {
    if (arg === flag) return args[index + 1] ?? "";
    return arg.startsWith(`${flag}=`) ? arg.slice(flag.length + 1) : [];
  });
}
