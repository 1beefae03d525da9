import { findProject, type Project } from "./project.ts";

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

/**
 * The project that a session belongs to. It follows the session into another worktree of the same
 * repository, but not into a submodule or another folder that the agent changed to.
 */
export function sessionProject(openedIn: string, cwd: string): Project {
  const opened = findProject(openedIn);
  const current = cwd === openedIn ? opened : findProject(cwd);
  return current.stateDir === opened.stateDir ? current : opened;
}
