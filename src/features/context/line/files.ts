import { join } from "node:path";
import { readState, stateFileName } from "#core/files/store.ts";
import { userStateDir } from "#core/platform/paths.ts";
import type { Topic } from "../topics/topic.ts";

export const SESSION_FOLDERS = ["inbox", "topics", "progress", "orders", "answers"] as const;
type SessionFolder = (typeof SESSION_FOLDERS)[number];

/** The line and the daemon talk through these files alone. */
export function statuslinePath(
  name:
    | SessionFolder
    | "routes"
    | "empty"
    | "daemon"
    | "daemon.lock"
    | "daemon.json"
    | "starting"
    | `${"previous" | "mod" | "choice"}.json`,
): string {
  return join(userStateDir(), "statusline", name);
}

export function sessionFile(folder: SessionFolder, session: string): string {
  return join(statuslinePath(folder), stateFileName(session));
}

/** What the line leaves in the inbox at each render. */
export interface Heartbeat {
  session: string;
  transcript?: string;
  percentage?: number;
  tokens?: number;
  at: number;
}

/** What the daemon leaves for the line. */
export interface TopicCache {
  topics: Topic[];
}

/** The `statusLine` setting that `install` displaced. */
export interface PreviousStatusline {
  /** Its JSON, byte for byte. */
  raw?: string;
  command?: string;
  /** There was no settings.json at all. */
  created?: boolean;
}

/** What the last session showed of the mod. */
export interface ModRecord {
  running?: boolean;
  /** It could register /fresh. */
  hasFresh?: boolean;
}

/** How the user's line is drawn. Unless it is `off`, the mod draws it wherever no command does. */
export interface LineChoice {
  by?: "command" | "mod" | "off";
  ascii?: boolean;
}

export const readModRecord = (): ModRecord => readState<ModRecord>(statuslinePath("mod.json")) ?? {};
export const readLineChoice = (): LineChoice => readState<LineChoice>(statuslinePath("choice.json")) ?? {};
