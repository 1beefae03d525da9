import { markStale, readEntries } from "../document/entries.ts";
import { renderDocument } from "../document/tree.ts";
import { allEntries, type DocumentView } from "../document/view.ts";
import type { Project } from "../platform/project.ts";
import { requireDocument } from "./document-file.ts";
import { checkedView } from "./knowledge/staleness.ts";

/** The document as data, and as its text with stale entries marked. */
export async function show(project: Project): Promise<{ view: DocumentView; text: string }> {
  const document = requireDocument(project);
  const view = await checkedView(project, document);
  const reasons = new Map(allEntries(view).map(({ id, stale }) => [id, stale]));
  for (const entry of readEntries(document)) {
    const why = reasons.get(entry.id);
    if (why) markStale(entry, why);
  }
  return { view, text: renderDocument(document) };
}
