import type { Task } from "#core/document/tasks.ts";
import type { AgentName } from "#core/platform/agents.ts";
import type { FileChange } from "./changed-files.ts";
import type { Ending } from "./ending.ts";
import type { FailingCommand } from "./failures.ts";
import type { GitAction } from "./git-work.ts";
import type { Response } from "./responses.ts";
import type { Steps } from "./steps.ts";
import type { Claim } from "./story.ts";
import type { UserWords } from "./user-words.ts";

/** What the two ends of a transcript tell about it. */
export interface Glimpse {
  agent: AgentName;
  title: string;
  /** Where the session started. */
  cwd?: string;
  branch?: string;
  startedAt?: string;
  endedAt?: string;
  /** The last request or edit. A handover after it covers the whole session. */
  workedAt?: string;
  /** The id of its first prompt's record. A fork has the same as the session that it was copied from. */
  firstRecord?: string;
  lastRequest?: string;
  ending: Ending;
}

/** What a session did, with secrets redacted. This is the output of `digest --json`. */
export interface Digest extends Glimpse {
  id: string;
  /** A program started it, as with `claude -p`. */
  isScript?: boolean;
  models: string[];
  userWords: UserWords[];
  story: Claim[];
  steps: Steps;
  /** `checked` says that `uncommitted` comes from the working tree as it is now, and not from the transcript. */
  git: { actions: GitAction[]; uncommitted: string[]; checked?: boolean };
  openTasks: Task[];
  finishedTasks: Task[];
  /** As the transcript has them, in the order of their last change. */
  files: string[];
  /** For each file, its last edit under each of the latest requests that led to one. */
  changes: FileChange[];
  failing: FailingCommand[];
  /** Commands of any kind that have failed three times running. */
  stuck: FailingCommand[];
  responses: Response[];
  /** The latest commands whose last run passed, without their output filters. */
  passing: string[];
  /** When the latest shell commands ran. A file that changed meanwhile is their work. */
  shellTimes: { from: string; to: string }[];
  /** How many tools the agent called. */
  calls: number;
  plan?: string;
  planFile?: string;
  compactions: number;
  /** Claude Code's own summary at the latest compaction. */
  summary?: string;
  lastAnswer?: string;
  skippedLines: number;
  /** The sessions that `handover continue` carried into it, the latest first, and when. `isJoined`: it holds their history. */
  continues?: { sessions: string[]; at: string; isJoined?: boolean };
  /** Some of the middle of the session is not in it. */
  partial?: boolean;
}

/** Whether what happened at this time was undone by a rewind. */
export function isRewoundAt({ userWords }: Digest, at = ""): boolean {
  return userWords.findLast((words) => (words.at ?? "") <= at)?.rewound === true;
}

/** A path from the session's folder where it lies inside. Transcripts from any system can be read on any other. */
export function fromSessionFolder({ cwd }: Pick<Digest, "cwd">, path: string): string {
  const inside = cwd && path.startsWith(cwd) && /[\\/]/.test(path.charAt(cwd.length));
  return inside ? path.slice(cwd.length + 1).replaceAll("\\", "/") : path;
}

/** Enough of an id to tell it from others. Those of Codex and OpenCode start with the time, so they need more. */
export function shortId(id: string): string {
  return id.slice(0, /^(?:ses_|[\da-f]{8}-[\da-f]{4}-7)/.test(id) ? 13 : 8);
}
