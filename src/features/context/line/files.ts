import { join } from "node:path";
import { stateFileName } from "#core/files/store.ts";
import { userStateDir } from "#core/platform/paths.ts";
import type { Topic } from "../topics/topic.ts";

export const SESSION_FOLDERS = ["inbox", "topics", "progress", "orders", "answers"] as const;
type SessionFolder = (typeof SESSION_FOLDERS)[number];

/** The line and the daemon talk through these files alone. */
export function statuslinePath(
  name: SessionFolder | "routes" | "empty" | "daemon" | "daemon.lock" | "daemon.json" | "starting" | "previous.json",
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
