import type { Contributor } from "#core/entries/contributor.ts";
import { present } from "#core/text/text.ts";
import { openFindings } from "./machine/code.ts";
import { describeCode, describeFinding, describePlan, reviewLines } from "./machine/summary.ts";
import { readReviews, updateReviews } from "./store.ts";
import { treesOf } from "./target.ts";

export const OPEN_REVIEW: Contributor = { toBrief: (project) => ({ review: reviewLines(readReviews(project)) }) };

export const REVIEW: Contributor = {
  toSave(project) {
    const reviews = readReviews(project);
    return { review: reviewLines(reviews), rejected: reviews.rejected };
  },
  async afterSave(project) {
    if (readReviews(project).rejected?.length) await updateReviews(project, (all) => ({ ...all, rejected: [] }));
    return undefined;
  },
  async toDone({ project }) {
    const { plan, code } = readReviews(project);
    const trees = await treesOf(project, { plan, code });
    const verdicts = present(
      plan && plan.phase !== "aborted" && describePlan(plan),
      code && !code.aborted && describeCode(code, trees.code),
    );
    return { verdicts: [...verdicts, ...openFindings(code).map(describeFinding)] };
  },
};
