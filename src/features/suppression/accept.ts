import { editableCopy, newDocument } from "#core/document/edit.ts";
import { type Entry, readEntries, rewriteEntry, updateMeta } from "#core/document/entries.ts";
import { readDocument, withDocumentLock, writeDocument } from "#core/document/file.ts";
import { normalise } from "#core/document/inline.ts";
import { addEntries } from "#core/document/merge-entries.ts";
import { mergeSuppressed } from "#core/document/merge-suppressed.ts";
import type { Document } from "#core/document/tree.ts";
import { record } from "#core/ledger/history.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Project } from "#core/project/project.ts";
import { redact } from "#core/text/redact.ts";
import { printable } from "#core/text/text.ts";
import { localDate } from "#core/text/units.ts";
import { suppressionNews } from "./news.ts";

/** Marks a suppression as deliberate. `which` is an entry's id, or a `file:line` as `scan` prints it. */
export function accept(project: Project, which: string, why: string): Promise<Entry> {
  const reason = redact(printable(normalise(why)));
  if (!reason) throw new HandoverError("The reason is empty. Say why this suppression is deliberate.");
  return withDocumentLock(project, async () => {
    const previous = readDocument(project);
    const document = previous ? editableCopy(previous) : newDocument();
    const news = await suppressionNews(project, {
      document,
      change: { suppressed: [{ text: reason, location: which }] },
    });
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
