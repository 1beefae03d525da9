import { markEntry, readEntries } from "../document/entries.ts";
import { renderDocument } from "../document/tree.ts";
import { allEntries, type DocumentView } from "../document/view.ts";
import type { Project } from "../platform/project.ts";
import { requireDocument } from "./document-file.ts";
import { checkedView } from "./knowledge/staleness.ts";

/** The document as data, and as its text with stale entries and the repository's rules marked. */
export async function show(project: Project): Promise<{ view: DocumentView; text: string }> {
  const document = requireDocument(project);
  const view = await checkedView(project, document);
  const views = new Map(allEntries(view).map((entry) => [entry.id, entry]));
  for (const entry of readEntries(document)) {
    const { stale, origin } = views.get(entry.id) ?? {};
    if (stale) markEntry(entry, `stale: ${stale}`);
    if (origin) markEntry(entry, "from the repository");
  }
  return { view, text: renderDocument(document) };
}
