import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { readCitation } from "#core/document/citation.ts";
import { requireDocument } from "#core/document/file.ts";
import { NO_NEWS } from "#core/document/merge-suppressed.ts";
import { allEntries, type DocumentView } from "#core/document/view.ts";
import { tryGit } from "#core/git/run.ts";
import { type GitStatus, gitStatusOf, pathsOf } from "#core/git/status.ts";
import { claudeDir, homeDir, relativeInside } from "#core/platform/paths.ts";
import { DOCUMENT_PATH, type Project, pathInProject } from "#core/project/project.ts";
import { redactAll } from "#core/text/redact.ts";
import { oneLine } from "#core/text/text.ts";
import { suppressionNews } from "#features/suppression/news.ts";
import { checkedView } from "./staleness.ts";

export interface Drift {
  kind: "stale" | "suppression gone" | "plan missing" | "branch drift";
  id?: string;
  text: string;
}

/** Where the document and the project disagree. It runs nothing that the document names. */
export async function check(project: Project): Promise<Drift[]> {
  const document = requireDocument(project);
  const [view, status] = await Promise.all([checkedView(project, document), gitStatusOf(project)]);
  const { gone } = view.suppressed.length > 0 ? await suppressionNews(project, { document }) : NO_NEWS;
  const hasDrifted = status && (await isOnAnotherBranch(project, status, view));

  const drift: Drift[] = [];
  for (const { id, stale, text } of allEntries(view))
    if (stale) drift.push({ kind: "stale", id, text: `${stale}: ${oneLine(text, 100)}` });
  for (const { id, location, text } of view.suppressed)
    if (gone.includes(id)) drift.push({ kind: "suppression gone", id, text: `${location}: ${oneLine(text, 100)}` });
  if (view.plan && isMissing(project, view.plan)) drift.push({ kind: "plan missing", text: view.plan });
  if (hasDrifted) drift.push({ kind: "branch drift", text: `saved on ${view.branch}, now on ${status.branch}` });
  return redactAll(drift);
}

/** CI checks a pull request out detached, and a branch ends by being merged into the default one. Neither is drift. */
async function isOnAnotherBranch(
  project: Project,
  { branch, dirty }: GitStatus,
  { branch: savedOn, log }: DocumentView,
): Promise<boolean> {
  if (!branch || !savedOn || savedOn.replaceAll("`", "").split(" ").includes(branch)) return false;
  if (!log.at(-1)?.at) return true; // Written by hand, so no handover was merged.
  const remoteHead = await tryGit(project.root, ["symbolic-ref", "--quiet", "--short", "refs/remotes/origin/HEAD"]);
  const isDefault = remoteHead ? remoteHead === `origin/${branch}` : /^(?:main|master)$/.test(branch);
  const isCommitted =
    !pathsOf(dirty).includes(DOCUMENT_PATH) && (await tryGit(project.root, ["ls-files", "--", DOCUMENT_PATH]));
  return !(isDefault && isCommitted);
}

/** The field may be prose. Of places outside the project, only the client's own folder of plans is looked at, if there is one. */
function isMissing(project: Project, plan: string): boolean {
  const name = /`([^`]+)`/.exec(plan)?.[1] ?? /^.{1,300}?\.(?:md|txt)\b|^\S*[./]\S+$/.exec(plan)?.[0];
  if (!name || name.includes("://")) return false;
  const path = resolve(project.root, readCitation(name).file.replace(/^~(?=\/)/, homeDir));
  const plans = join(claudeDir(), "plans");
  const mayLook =
    dirname(path) === plans ? existsSync(plans) : relativeInside(project.root, path) && pathInProject(project, path);
  return Boolean(mayLook) && !existsSync(path);
}
