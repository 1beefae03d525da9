import { withLock } from "#core/files/lock.ts";
import { readState, writeState } from "#core/files/store.ts";
import { type Project, worktreeStatePath } from "#core/project/project.ts";
import type { Reviews } from "./machine/next.ts";

export interface StoredReviews extends Reviews {
  /** Proposals that were turned down, until a handover has offered them as dead ends. */
  rejected?: string[];
}

function reviewsPath(project: Project): string {
  return worktreeStatePath(project, "reviews");
}

export function readReviews(project: Project): StoredReviews {
  return readState<StoredReviews>(reviewsPath(project)) ?? {};
}

export function updateReviews(
  project: Project,
  change: (reviews: StoredReviews) => StoredReviews | Promise<StoredReviews>,
): Promise<StoredReviews> {
  return withLock(reviewsPath(project), async () => {
    const changed = await change(readReviews(project));
    writeState(reviewsPath(project), changed);
    return changed;
  });
}
