import type { Task } from "../document/tasks.ts";
import type { FailingCommand } from "./commands.ts";
import type { Ending } from "./ending.ts";
import type { UserWords } from "./user-words.ts";

export interface FileChange {
  path: string;
  at?: string;
  model?: string;
  asked?: string;
}

/** What a session did, with secrets redacted. This is the output of `digest --json`. */
export interface Digest {
  id: string;
  title: string;
  /** Where the session started. */
  cwd?: string;
  branch?: string;
  models: string[];
  startedAt?: string;
  endedAt?: string;
  /** The last request or edit. A handover after it covers the whole session. */
  workedAt?: string;
  ending: Ending;
  userWords: UserWords[];
  openTasks: Task[];
  finishedTasks: Task[];
  /** As the transcript has them, in the order of their last change. */
  files: string[];
  /** For each file, its last edit under each of the latest requests that led to one. */
  changes: FileChange[];
  failing: FailingCommand[];
  /** The latest commands whose last run passed, without their output filters. */
  passing: string[];
  plan?: string;
  planFile?: string;
  compactions: number;
  /** Claude Code's own summary at the latest compaction. */
  summary?: string;
  lastAnswer?: string;
  skippedLines: number;
}

/** A path from the session's folder where it lies inside. Transcripts from any system can be read on any other. */
export function fromSessionFolder({ cwd }: Pick<Digest, "cwd">, path: string): string {
  const inside = cwd && path.startsWith(cwd) && /[\\/]/.test(path.charAt(cwd.length));
  return inside ? path.slice(cwd.length + 1).replaceAll("\\", "/") : path;
}
