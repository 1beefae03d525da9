import { readState, WORKTREE_CACHE, writeState } from "#core/files/store.ts";
import type { LeftOut } from "#core/git/selection.ts";
import { shortHash } from "#core/platform/hash.ts";
import { type Project, worktreeStatePath } from "#core/project/project.ts";
import { stampOf } from "#core/session/untracked.ts";

interface Named {
  marks: string[];
}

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
  writeState<Named>(path, { marks: files.map((file) => markOf(project, file)) }, WORKTREE_CACHE);
}
