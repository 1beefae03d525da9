import { join } from "node:path";
import type { OtherAgent } from "#core/platform/agents.ts";
import type { JsonObject } from "#core/text/json.ts";
import type { Finding } from "../finding.ts";
import { nodeCommand } from "../pinned-node.ts";

/** How Handover gets into one agent. */
export interface AgentSetup {
  /** Its config folder. */
  home(): string;
  /** The files that are all ours, by their paths in that folder, for the copy of the plugin at `root`. */
  files(root: string): Record<string, string>;
  /** The user's files that get something of ours. */
  edits?: Record<string, ConfigEdit>;
  /** What is left for the user. */
  next: string;
  /** Why it is not working, although all is in place. */
  idle?(): Finding | undefined;
}

export interface ConfigEdit {
  /** For a text that has nothing of ours. */
  add(text: string, root: string): string;
  isCurrent(text: string, root: string): boolean;
  /** Gives back the bytes that `add` was given. Throws for a file that is not valid. */
  remove(text: string): string;
}

/** In each file that is ours. */
export const OWN_MARK = "Written by `handover install`";

/** One group of hooks, as Codex and Gemini CLI both take it. */
export function hookGroup(root: string, agent: OtherAgent, options: JsonObject, matcher?: string): JsonObject {
  return {
    matcher,
    hooks: [{ type: "command", command: `${nodeCommand(root, join(root, "launch.cjs"))} agent ${agent}`, ...options }],
  };
}
