import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { withLock } from "#core/files/lock.ts";
import { readText } from "#core/files/read.ts";
import { removeLeftovers, writeAtomic } from "#core/files/write.ts";
import { tryGitSync } from "#core/git/run.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { shortHash } from "#core/platform/hash.ts";
import { DOCUMENT_PATH, mainWorktree, type Project, requireInProject } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { decodeText } from "#core/text/decode.ts";
import { formatBytes, MB } from "#core/text/units.ts";
import { withCloneKnowledge } from "./clone-knowledge.ts";
import type { Entry } from "./entries.ts";
import { parseDocument } from "./parse.ts";
import { withOrigins } from "./rule-origins.ts";
import { type Document, renderDocument } from "./tree.ts";
import { type DocumentView, type Standing, viewDocument } from "./view.ts";

export const MAX_DOCUMENT_BYTES = 4 * MB;

export function readDocument(project: Project): Document | undefined {
  const text = readDocumentText(project) ?? outsideSparseCheckout(project) ?? inMainWorktree(project);
  return text?.trim() ? parseDocument(text, DOCUMENT_PATH) : undefined;
}

export function readDocumentText(project: Project): string | undefined {
  return readText(requireInProject(project, DOCUMENT_PATH), MAX_DOCUMENT_BYTES);
}

/** Git brings no local document into a new worktree, so that starts from the main one's. */
function inMainWorktree(project: Project): string | undefined {
  const main = mainWorktree(project);
  return main && loadSettings(project).settings.document === "local" ? readDocumentText(main) : undefined;
}

/** A sparse checkout can leave the document out of the working tree. Git still has it. */
function outsideSparseCheckout({ root, git }: Project): string | undefined {
  if (!git || !existsSync(join(git.dir, "info/sparse-checkout"))) return undefined;
  const isLeftOut = tryGitSync(root, ["ls-files", "-t", "--", DOCUMENT_PATH])?.toString().startsWith("S ");
  const bytes = isLeftOut && tryGitSync(root, ["cat-file", "blob", `:${DOCUMENT_PATH}`]);
  return bytes ? decodeText(bytes, DOCUMENT_PATH) : undefined;
}

/** For whatever tells or searches the knowledge, and writes nothing. */
export function readKnowledge(project: Project): Document | undefined {
  return withCloneKnowledge(project, readDocument(project)).document;
}

export function readView(project: Project): DocumentView | undefined {
  const document = readKnowledge(project);
  return document && viewWith(project, document);
}

/** The document as data, with where each rule came from and, if given, how its entries stand to the code. */
export function viewWith(
  project: Project,
  document: Document,
  entries?: Entry[],
  standings?: ReadonlyMap<Entry, Standing | undefined>,
): DocumentView {
  return withOrigins(
    project,
    viewDocument(document, (entry) => standings?.get(entry) ?? {}, entries),
  );
}

export function requireDocument(project: Project): Document {
  const document = readDocument(project);
  if (document) return document;
  throw new HandoverError(
    `${project.root} has no ${DOCUMENT_PATH} yet. Type /handover in Claude Code, or run \`handover takeover\`.`,
  );
}

/** One writer at a time for each working tree, from reading the document to committing it. */
export function withDocumentLock<T>(project: Project, action: () => T | Promise<T>): Promise<T> {
  return withLock(join(project.stateDir, `document-${shortHash(project.root)}`), action);
}

/** The caller holds the document's lock. */
export function writeDocument(project: Project, document: Document): void {
  const path = requireInProject(project, DOCUMENT_PATH);
  const text = renderDocument(document);
  if (Buffer.byteLength(text) > MAX_DOCUMENT_BYTES) {
    throw new HandoverError(
      `This would take ${DOCUMENT_PATH} over the limit of ${formatBytes(MAX_DOCUMENT_BYTES)}, so nothing was saved. Retire entries first.`,
    );
  }
  removeLeftovers(dirname(path), basename(path));
  writeAtomic(path, text);
}
