import type { Contributor, IsOthers } from "#core/entries/contributor.ts";
import type { Project } from "#core/project/project.ts";
import { present } from "#core/text/text.ts";
import { isWritten } from "#core/work/work.ts";
import { isCodeActive, openFindings } from "./machine/code.ts";
import { describeCode, describeFinding, describePlan, reviewLines } from "./machine/summary.ts";
import { readReviews, type StoredReviews, updateReviews } from "./store.ts";
import { treesOf } from "./target.ts";

/** A review of code stays with the work of the session that began it. That of a plan binds the whole working tree. */
function reviewsFor(project: Project, isOthers?: IsOthers): StoredReviews {
  const reviews = readReviews(project);
  return reviews.code?.hasEnded || isOthers?.(reviews.code?.session) ? { ...reviews, code: undefined } : reviews;
}

const linesFor = (project: Project, isOthers?: IsOthers): string[] | undefined =>
  reviewLines(reviewsFor(project, isOthers)) ?? (readReviews(project).code && []);

export const OPEN_REVIEW: Contributor = {
  toBrief: (project, _, isOthers) => ({ review: linesFor(project, isOthers) }),
};

export const REVIEW: Contributor = {
  toSave: (project, { isOthers }) => ({ review: linesFor(project, isOthers), rejected: readReviews(project).rejected }),
  async afterSave(project, { ends, isOthers }) {
    const { rejected, code } = reviewsFor(project, isOthers);
    const ended = ends && code && { code: { ...code, aborted: code.aborted || isCodeActive(code), hasEnded: true } };
    if (rejected?.length || ended) await updateReviews(project, (all) => ({ ...all, ...ended, rejected: [] }));
    return undefined;
  },
  async toDone({ project }, work, isOthers) {
    // A second `done`, which only pushes or merges, still tells of the review that the first one ended.
    const { plan, code } = isWritten(work) ? reviewsFor(project, isOthers) : readReviews(project);
    const trees = await treesOf(project, { plan, code });
    const findings = openFindings(code).map(describeFinding);
    const verdicts = present(
      plan && plan.phase !== "aborted" && describePlan(plan),
      code && !code.aborted && describeCode(code, trees.code),
    );
    return { verdicts: [...verdicts, ...findings], findings };
  },
};
