import { markEntry, readEntries } from "#core/document/entries.ts";
import { requireDocument } from "#core/document/file.ts";
import { renderDocument } from "#core/document/tree.ts";
import { allEntries, type DocumentView } from "#core/document/view.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import type { Project } from "#core/project/project.ts";
import { standingOf } from "./standing.ts";

/** The document as data, and as its text with stale entries and the repository's rules marked. */
export async function show(
  project: Project,
  contributors: Contributors,
): Promise<{ view: DocumentView; text: string }> {
  const document = requireDocument(project);
  const { view } = await standingOf(project, document, contributors);
  const views = new Map(allEntries(view).map((entry) => [entry.id, entry]));
  for (const entry of readEntries(document)) {
    const { stale, origin } = views.get(entry.id) ?? {};
    if (stale) markEntry(entry, `stale: ${stale}`);
    if (origin) markEntry(entry, "from the repository");
  }
  return { view, text: renderDocument(document) };
}
