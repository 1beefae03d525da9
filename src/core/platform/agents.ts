// The coding agents that Handover knows, and where each keeps its things. A name is also that of its program.

import { join, resolve } from "node:path";
import { homeDir } from "./paths.ts";

export const OTHER_AGENTS = ["codex", "gemini", "opencode"] as const;
export const AGENTS = ["claude", ...OTHER_AGENTS] as const;

export type OtherAgent = (typeof OTHER_AGENTS)[number];
export type AgentName = (typeof AGENTS)[number];

export const AGENT_TITLES: Record<AgentName, string> = {
  claude: "Claude Code",
  codex: "Codex",
  gemini: "Gemini CLI",
  opencode: "OpenCode",
};

export function codexDir(): string {
  return resolve(process.env.CODEX_HOME || join(homeDir(), ".codex"));
}

export function geminiDir(): string {
  return resolve(process.env.GEMINI_CLI_HOME || homeDir(), ".gemini");
}

export function openCodeConfigDir(): string {
  return resolve(process.env.XDG_CONFIG_HOME || join(homeDir(), ".config"), "opencode");
}

export function openCodeStore(): string {
  return resolve(
    process.env.XDG_DATA_HOME || join(homeDir(), ".local/share"),
    "opencode",
    process.env.OPENCODE_DB || "opencode.db",
  );
}
