import { join } from "node:path";
import { userStateDir } from "../platform/paths.ts";
import { stateFileName } from "../platform/store.ts";
import type { Topic } from "../topics/topic.ts";

/** The line and the daemon talk through these files alone. */
export function statuslinePath(
  name:
    | "inbox"
    | "topics"
    | "progress"
    | "empty"
    | "daemon"
    | "daemon.lock"
    | "daemon.json"
    | "starting"
    | "previous.json",
): string {
  return join(userStateDir(), "statusline", name);
}

export function sessionFile(folder: "inbox" | "topics" | "progress", session: string): string {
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
