import { type WithKnowledge, withCloneKnowledge } from "#core/document/clone-knowledge.ts";
import { removeBlocks } from "#core/document/edit.ts";
import { readEntries } from "#core/document/entries.ts";
import { viewWith } from "#core/document/file.ts";
import { idOf } from "#core/document/generations.ts";
import { withOrigins } from "#core/document/rule-origins.ts";
import type { Document } from "#core/document/tree.ts";
import type { DocumentView } from "#core/document/view.ts";
import { detailsOf, NO_WORK, stateOf } from "#core/document/work-state.ts";
import { type Contributors, gather, type IsOthers } from "#core/entries/contributor.ts";
import type { Project } from "#core/project/project.ts";
import type { Survey } from "#core/work/survey.ts";
import type { Work } from "#core/work/work.ts";

/** The document as it stands today, by what the contributors know. An entry of `brought` that is stale here is taken out. */
export async function standingOf(
  project: Project,
  document: Document,
  contributors: Contributors,
  { brought = [], isOthers }: { brought?: readonly string[]; isOthers?: IsOthers } = {},
): Promise<{ view: DocumentView; review?: string[] }> {
  const all = readEntries(document);
  const { standings, review } = await gather(contributors.map((each) => each.toBrief?.(project, all, isOthers)));
  const unfit = all.filter((entry) => brought.includes(entry.id) && standings?.get(entry)?.stale);
  removeBlocks(
    document,
    unfit.map(({ block }) => block),
  );
  return {
    view: viewWith(
      project,
      document,
      all.filter((entry) => !unfit.includes(entry)),
      standings,
    ),
    review,
  };
}

/** The document with all the clone's knowledge that holds here. */
export async function knowledgeFor(
  project: Project,
  original: Document | undefined,
  contributors: Contributors,
): Promise<WithKnowledge> {
  const known = withCloneKnowledge(project, original);
  if (known.document && known.brought.length > 0) await standingOf(project, known.document, contributors, known);
  return known;
}

/** A review can be open where there is no document. */
export async function openReview(project: Project, contributors: Contributors, isOthers?: IsOthers): Promise<string[]> {
  return (await gather(contributors.map((each) => each.toBrief?.(project, undefined, isOthers)))).review ?? [];
}

/** The document as it would be if it showed this work, or none. */
export function showing(
  view: DocumentView,
  work: Work | undefined,
  { works, shown }: Pick<Survey, "works" | "shown">,
): DocumentView {
  if (!work && !shown) return view;
  const { saved, state = NO_WORK } = work ?? {};
  const [last] = view.log.slice(-1);
  if (saved && (last ? idOf(saved.generation) === idOf(last) : work === shown)) return { ...view, ...stateOf(state) };
  const details = { ...detailsOf(saved?.details ?? { dirtyFiles: [] }), verify: saved?.details.verify ?? view.verify };
  return withOrigins(works.board.project, {
    ...view,
    ...stateOf(state),
    ...details,
    ...(saved && { generation: saved.generation.number, log: [saved.generation] }),
  });
}
