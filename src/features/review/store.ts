import { withLock } from "#core/files/lock.ts";
import type { Project } from "#core/project/project.ts";
import { projectState } from "#core/state/store.ts";
import type { Reviews } from "./machine/next.ts";

export interface StoredReviews extends Reviews {
  /** Proposals that were turned down, until a handover has offered them as dead ends. */
  rejected?: string[];
}

const fileOf = (project: Project) => projectState<StoredReviews>(project, "reviews");

export function readReviews(project: Project): StoredReviews {
  return fileOf(project).read() ?? {};
}

export function updateReviews(
  project: Project,
  change: (reviews: StoredReviews) => StoredReviews | Promise<StoredReviews>,
): Promise<StoredReviews> {
  return withLock(fileOf(project).path, async () => {
    const changed = await change(readReviews(project));
    fileOf(project).write(changed);
    return changed;
  });
}
