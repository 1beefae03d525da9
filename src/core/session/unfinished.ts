import { existsSync } from "node:fs";
import type { Caller } from "#core/project/caller.ts";
import { findProject, type Project } from "#core/project/project.ts";
import { MB } from "#core/text/units.ts";
import type { SessionInfo } from "./list.ts";
import { digestOf } from "./read.ts";

/** A larger transcript is judged by its checkpoint and its end. */
const MAX_READ_BYTES = 20 * MB;

/** A session whose worktree is gone, or has moved away, belongs to all that remain. */
export function ranIn({ root, git, stateDir }: Project, { cwd = "" }: SessionInfo): boolean {
  if (!git || !existsSync(cwd)) return true;
  const there = findProject(cwd);
  return there.root === root || there.stateDir !== stateDir;
}

/** Whether it stopped short, and nobody handed it over. */
export async function unfinished({ project }: Caller, session: SessionInfo): Promise<boolean> {
  if (session.handedOver) return false;
  return (
    session.ending.kind !== "answered" ||
    (await digestOf(project, session, { maxBytes: MAX_READ_BYTES })).openTasks.length > 0
  );
}
