import { join } from "node:path";
import { userStateDir } from "#core/platform/paths.ts";
import { userState } from "#core/state/store.ts";
import type { Topic } from "../topics/topic.ts";

/** The line and the daemon talk through the files of this folder alone. The registry lists those that hold JSON. */
export function statuslinePath(name: "inbox" | "answers" | "empty" | "daemon" | "daemon.lock" | "starting"): string {
  return join(userStateDir(), "statusline", name);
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
interface TopicCache {
  topics: Topic[];
}

/** The `statusLine` setting that `install` displaced. */
interface PreviousStatusline {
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

export const heartbeatFile = (session: string) => userState<Heartbeat>("statusline/inbox", session);
export const topicsFile = (session: string) => userState<TopicCache>("statusline/topics", session);
export const previousLineFile = () => userState<PreviousStatusline>("statusline/previous");
export const readModRecord = (): ModRecord => userState<ModRecord>("statusline/mod").read() ?? {};
export const readLineChoice = (): LineChoice => userState<LineChoice>("statusline/choice").read() ?? {};
