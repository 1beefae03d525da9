import { markEntry, readEntries } from "#core/document/entries.ts";
import { fieldBlocks } from "#core/document/fields.ts";
import { requireDocument } from "#core/document/file.ts";
import { renderDocument } from "#core/document/tree.ts";
import { allEntries, type DocumentView } from "#core/document/view.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import type { Project } from "#core/project/project.ts";
import { present } from "#core/text/text.ts";
import { standingOf } from "./standing.ts";

const FROM_REPOSITORY = "from the repository";

/** The document as data, and as its text with stale entries and the repository's rules and quotes marked. */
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
    if (origin) markEntry(entry, FROM_REPOSITORY);
  }
  const fields = fieldBlocks(document);
  const quotes = present(fields.get("recovered"), fields.get("recoveredWords"));
  // Words with no session above them are no part of the view, and no takeover here wrote them.
  if (!view.recovered || view.recovered.origin) for (const block of quotes) markEntry({ block }, FROM_REPOSITORY);
  return { view, text: renderDocument(document) };
}
