// `"document": "local"`: git carries nothing of Handover's, so a handover carries the knowledge between worktrees.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readDocumentText, withDocumentLock, writeDocument } from "#core/document/file.ts";
import { parseDocument } from "#core/document/parse.ts";
import { mergeThreeWay } from "#core/document/three-way/merge.ts";
import { renderDocument } from "#core/document/tree.ts";
import { knowledgeIn } from "#core/document/work-state.ts";
import { writeAtomic } from "#core/files/write.ts";
import { hasConflict } from "#core/git/merge-text.ts";
import { tryGit } from "#core/git/run.ts";
import { isRepository, type Repository } from "#core/git/status.ts";
import { worktreeRoots } from "#core/git/worktrees.ts";
import { HandoverError, messageOf, unlessMissing } from "#core/platform/errors.ts";
import { DOCUMENT_PATH, findProject, mainWorktree, type Project } from "#core/project/project.ts";
import { loadSettings, PROJECT_SETTINGS_PATH } from "#core/project/settings.ts";
import { lines } from "#core/text/text.ts";
import { keepCopy, readCopy } from "./hand-edits.ts";
import type { Recorded } from "./record-generation.ts";

const HEADING = '# Handover, with "document": "local"';
const PATTERNS = [`/${DOCUMENT_PATH}`, `/${DOCUMENT_PATH}.*.tmp`, `/${PROJECT_SETTINGS_PATH}`, "/.claude/context/"];

const excludePath = ({ git }: Repository): string => join(git.commonDir, "info/exclude");
const readExcluded = (repository: Repository): Buffer =>
  unlessMissing(() => readFileSync(excludePath(repository))) ?? Buffer.alloc(0);

async function tracksDocument({ root }: Project): Promise<boolean> {
  return Boolean(await tryGit(root, ["ls-files", "--", DOCUMENT_PATH]));
}

export async function refuseTrackedDocument(repository: Repository): Promise<void> {
  if (!(await tracksDocument(repository))) return;
  const unread = loadSettings(repository).problems.filter(({ key = "document" }) => key === "document");
  throw new HandoverError(
    lines(
      `Nothing was saved: "document" is "local", but git tracks ${DOCUMENT_PATH}. To take it out of git, run \`git rm --cached ${DOCUMENT_PATH}\` and commit that. If the repository is to keep it, set "document" to "shared". Where your own settings say "local", that wins over the project's.`,
      ...unread.map(({ message }) => message),
    ),
  );
}

/** Comes before the document is written. */
export async function keepOutOfGit(project: Project): Promise<void> {
  if (!isRepository(project)) return;
  await refuseTrackedDocument(project);
  const old = readExcluded(project);
  const rows = old.toString().split(/\r?\n/);
  const missing = PATTERNS.filter((pattern) => !rows.includes(pattern));
  if (missing.length === 0) return;
  const added = `${rows.at(-1) ? "\n" : ""}${lines(!rows.includes(HEADING) && HEADING, ...missing)}\n`;
  writeAtomic(excludePath(project), Buffer.concat([old, Buffer.from(added)]));
}

/** The lines stay when the setting goes, since it may have gone by accident, with a `git clean`. */
export function describeIgnored(repository: Repository): string {
  const isOurs = readExcluded(repository).includes(HEADING);
  return `git ignores it, so the document was not committed${isOurs ? `; to share it, delete Handover's lines in ${excludePath(repository)}` : ""}`;
}

/** Gives the other worktrees what a handover changed in the knowledge. Each keeps its own state and log. Says where that failed. */
export async function shareKnowledge(project: Project, { localBefore, document }: Recorded): Promise<string[]> {
  if (localBefore === undefined || !isRepository(project)) return [];
  const others = worktreeRoots(project)
    .filter((root) => existsSync(root))
    .map(findProject);
  const knowledge = (text: string) => knowledgeIn(text, { withLog: false });
  const merge = (theirs: string) =>
    mergeThreeWay([knowledge(localBefore), theirs, knowledge(renderDocument(document))]);
  const warnings: string[] = [];
  for (const other of others.filter(({ root, stateDir }) => root !== project.root && stateDir === project.stateDir)) {
    await withDocumentLock(other, async () => {
      const [text, copy] = [readDocumentText(other), readCopy(other)];
      // One that has no document yet reads the main worktree's.
      if ((text === undefined && mainWorktree(other)) || (await tracksDocument(other))) return;
      const merged = text ? await merge(text) : knowledge(renderDocument(document));
      if (hasConflict(merged)) throw new HandoverError("Both have reworded the same text.");
      if (merged !== text) writeDocument(other, parseDocument(merged));
      keepCopy(other, copy && copy !== text ? await merge(copy) : merged);
    }).catch((error) => warnings.push(`The document in ${other.root} did not get this knowledge. ${messageOf(error)}`));
  }
  return warnings;
}
