import { readEntries } from "#core/document/entries.ts";
import { viewWith } from "#core/document/file.ts";
import type { Document } from "#core/document/tree.ts";
import type { DocumentView } from "#core/document/view.ts";
import { stateOf } from "#core/document/work-state.ts";
import type { OwnWork } from "#core/entries/contributor.ts";
import { type Contributors, gather } from "#core/entries/contributor.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import type { Project } from "#core/project/project.ts";

/** The document as it stands today, by what the contributors know. */
export async function standingOf(
  project: Project,
  document: Document,
  contributors: Contributors,
): Promise<{ view: DocumentView; review?: string[] }> {
  const entries = readEntries(document);
  const { standings, review } = await gather(contributors.map((each) => each.toBrief?.(project, entries)));
  return { view: viewWith(project, document, entries, standings), review };
}

/** A review can be open where there is no document. */
export async function openReview(project: Project, contributors: Contributors): Promise<string[]> {
  return (await gather(contributors.map((each) => each.toBrief?.(project)))).review ?? [];
}

export function ownWork(caller: Caller, document: Document | undefined, contributors: Contributors): Promise<OwnWork> {
  return gather(
    contributors.map(
      (each) =>
        each.toWork && orLog("reading the jobs", () => each.toWork?.(caller, document)).then((own) => own ?? {}),
    ),
  );
}

/** The document with the caller's own state in the place of another line of work's. */
export function asOwn(view: DocumentView, { state }: OwnWork): DocumentView {
  return state ? { ...view, ...stateOf(state), recovered: undefined } : view;
}
