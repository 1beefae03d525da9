import type { LeftOut } from "#core/git/selection.ts";
import { shortHash } from "#core/platform/hash.ts";
import type { Project } from "#core/project/project.ts";
import { stampOf } from "#core/session/untracked.ts";
import { projectState } from "#core/state/store.ts";

const namedIn = (project: Project) => projectState<{ marks: string[] }>(project, "left-out");

/** A file that has changed since it was named is news again. */
function markOf(project: Project, { path }: LeftOut): string {
  return shortHash(`${path} ${stampOf(project, path)}`, 10);
}

/** The files that no handover has named as left out. */
export function notYetNamed(project: Project, files: readonly LeftOut[]): LeftOut[] {
  const marks = new Set(namedIn(project).read()?.marks);
  return files.filter((file) => !marks.has(markOf(project, file)));
}

export function noteNamed(project: Project, files: readonly LeftOut[]): void {
  if (files.length > 0) namedIn(project).write({ marks: files.map((file) => markOf(project, file)) });
}
