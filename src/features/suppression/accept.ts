import { editableCopy, newDocument } from "../../document/edit.ts";
import { type Entry, readEntries, rewriteEntry, updateMeta } from "../../document/entries.ts";
import { normalise } from "../../document/inline.ts";
import { addEntries } from "../../document/merge-entries.ts";
import { mergeSuppressed } from "../../document/merge-suppressed.ts";
import type { Document } from "../../document/tree.ts";
import { HandoverError } from "../../platform/errors.ts";
import type { Project } from "../../platform/project.ts";
import { redact } from "../../platform/redact.ts";
import { printable } from "../../platform/text.ts";
import { localDate } from "../../platform/units.ts";
import { readDocument, withDocumentLock, writeDocument } from "../document-file.ts";
import { record } from "../history.ts";
import { suppressionNews } from "./news.ts";

/** Marks a suppression as deliberate. `which` is an entry's id, or a `file:line` as `scan` prints it. */
export function accept(project: Project, which: string, why: string): Promise<Entry> {
  const reason = redact(printable(normalise(why)));
  if (!reason) throw new HandoverError("The reason is empty. Say why this suppression is deliberate.");
  return withDocumentLock(project, async () => {
    const previous = readDocument(project);
    const document = previous ? editableCopy(previous) : newDocument();
    const news = await suppressionNews(project, { document, given: [{ text: reason, location: which }] });
    const found = news.found.filter(({ location }) => location === which);
    addEntries(document, mergeSuppressed(document, { ...news, found }, []), localDate(new Date()));

    const entry = findSuppressed(document, which);
    updateMeta(entry, { accepted: [reason] });
    rewriteEntry(entry, { location: entry.location, text: `${entry.text.split(ACCEPTED)[0]}${ACCEPTED}${reason}` });
    writeDocument(project, document);
    await record(project, { type: "accepted", id: entry.id, text: entry.text, reason });
    return entry;
  });
}

const ACCEPTED = " — accepted: ";

function findSuppressed(document: Document, which: string): Entry {
  const entry = readEntries(document).find(
    ({ kind, id, location }) => kind === "suppressed" && [id, location].includes(which),
  );
  if (entry) return entry;
  throw new HandoverError(
    `"${which}" is neither the id nor the file:line of a suppression. \`handover scan\` and \`handover show\` list them.`,
  );
}
