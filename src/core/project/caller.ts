import type { Project } from "./project.ts";

/** Who is asking. Outside Claude Code only the project is known. */
export interface Caller {
  project: Project;
  /** The folder that it is in, which may be below the root. */
  cwd?: string;
  session?: string;
  transcript?: string;
  /** Set when a subagent asks. */
  agent?: string;
  /** The call passed through our PreToolUse hook. */
  isStamped?: boolean;
}
