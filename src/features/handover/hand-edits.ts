import type { Change } from "#core/document/change.ts";
import { readDocument } from "#core/document/file.ts";
import { parseDocument } from "#core/document/parse.ts";
import type { Document } from "#core/document/tree.ts";
import { tryGit } from "#core/git/run.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import { DOCUMENT_PATH, documentName, type Project } from "#core/project/project.ts";
import { projectState } from "#core/state/store.ts";
import { redact } from "#core/text/redact.ts";
import { count, listSome, oneLine, present, printable } from "#core/text/text.ts";
import { readUnplaced } from "./brief/unplaced.ts";
import { findLoss, undoLoss } from "./merge/loss.ts";

export interface Base {
  document?: Document;
  /** What the person should know about the edits since the last handover. */
  warnings: string[];
}

/** The document that a handover builds on. It stops where entries seem to have gone by accident. */
export async function readBase(project: Project, { lostEntries }: Change): Promise<Base> {
  const document = readDocument(project);
  const before = await orLog("reading the earlier document", () => earlierDocument(project));
  const unplaced = document && describeUnplaced(before, document);
  const loss = before && findLoss(before, document);
  if (!before || !loss?.entries.length) return { document, warnings: present(unplaced) };

  const lost = `${count(loss.entries.length, "entry", "entries")} (${quoted(loss.entries)})`;
  if (lostEntries === "restore")
    return { document: undoLoss(before, document, loss), warnings: present(`Brought back ${lost}.`, unplaced) };
  if (loss.sign && !lostEntries) {
    throw new HandoverError(
      `Nothing was saved: ${DOCUMENT_PATH} ${loss.sign}, and ${lost} would be lost. To get them back, save again with "lostEntries": "restore" in the change. If the user meant to remove them, save with "lostEntries": "drop".`,
    );
  }
  return { document, warnings: present(`Removed or reworded by hand: ${lost}.`, unplaced) };
}

function describeUnplaced(before: Document | undefined, document: Document): string | undefined {
  const told = new Set(before && readUnplaced(before).map(({ text }) => text));
  const fresh = readUnplaced(document).filter(({ text }) => !told.has(text));
  return fresh.length > 0 ? `Kept as written, though it is no entry, step or task: ${quoted(fresh)}.` : undefined;
}

function quoted(items: readonly { text: string }[]): string {
  return listSome(
    items.map(({ text }) => `"${oneLine(printable(redact(text)), 60)}"`),
    3,
  );
}

async function earlierDocument(project: Project): Promise<Document | undefined> {
  const committed = project.git && (await tryGit(project.root, ["cat-file", "blob", `HEAD:${documentName(project)}`]));
  const text = committed ?? ((await isBeyondGit(project)) ? readCopy(project) : undefined);
  return text ? parseDocument(text) : undefined;
}

/** A document that git carries changes with the branch, so a copy of it would prove nothing. */
async function isBeyondGit(project: Project): Promise<boolean> {
  const options = { env: { GIT_LITERAL_PATHSPECS: "0" } };
  return !project.git || Boolean(await tryGit(project.root, ["check-ignore", "--", documentName(project)], options));
}

/** Stands in for the committed document where there is no repository, or git ignores the file. */
export function keepCopy(project: Project, text: string): void {
  projectState(project, "last-document").write({ text });
}

export function readCopy(project: Project): string | undefined {
  return projectState<{ text: string }>(project, "last-document").read()?.text;
}
