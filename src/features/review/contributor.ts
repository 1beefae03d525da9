import type { Contributor } from "#core/entries/contributor.ts";
import { reviewLines } from "./machine/summary.ts";
import { readReviews, updateReviews } from "./store.ts";

export const OPEN_REVIEW: Contributor = { toBrief: (project) => ({ review: reviewLines(readReviews(project)) }) };

export const REVIEW: Contributor = {
  toSave(project) {
    const reviews = readReviews(project);
    return { review: reviewLines(reviews), rejected: reviews.rejected };
  },
  async afterSave(project) {
    if (readReviews(project).rejected?.length) await updateReviews(project, (all) => ({ ...all, rejected: [] }));
  },
};
