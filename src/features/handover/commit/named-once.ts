import { dirname } from "node:path";
import type { LeftOut } from "../git/selection.ts";
import { shortHash } from "../platform/hash.ts";
import { type Project, worktreeStatePath } from "../platform/project.ts";
import { pruneState, readState, writeState } from "../platform/store.ts";
import { stampOf } from "./untracked.ts";

interface Named {
  marks: string[];
}

const MAX_WORKTREES = 50;

/** A file that has changed since it was named is news again. */
function markOf(project: Project, { path }: LeftOut): string {
  return shortHash(`${path} ${stampOf(project, path)}`, 10);
}

/** The files that no handover has named as left out. */
export function notYetNamed(project: Project, files: readonly LeftOut[]): LeftOut[] {
  const marks = new Set(readState<Named>(worktreeStatePath(project, "left-out"))?.marks);
  return files.filter((file) => !marks.has(markOf(project, file)));
}

export function noteNamed(project: Project, files: readonly LeftOut[]): void {
  if (files.length === 0) return;
  const path = worktreeStatePath(project, "left-out");
  writeState<Named>(path, { marks: files.map((file) => markOf(project, file)) }, { durable: false });
  pruneState(dirname(path), MAX_WORKTREES);
}
