import { join } from "node:path";
import { git, splitNul, tryGit } from "#core/git/run.ts";
import { type LeftOut, type Selection, selectPaths } from "#core/git/selection.ts";
import { type DirtyPath, type GitStatus, isRepository, pathsOf, type Repository } from "#core/git/status.ts";
import { orLog } from "#core/platform/log.ts";
import { isWithin } from "#core/platform/paths.ts";
import { DOCUMENT_PATH, type Project, projectPath, realPath } from "#core/project/project.ts";
import type { Settings } from "#core/project/settings-schema.ts";
import { recentSessions, type SessionFile } from "#core/session/list.ts";
import { digestOf } from "#core/session/read.ts";
import { filesOf } from "#core/session/shell-changes.ts";
import { type Listing, lyingSince, readListing } from "#core/session/untracked.ts";
import { MB } from "#core/text/units.ts";
import { isClientLitter, isHandoverFile } from "./file-owners.ts";

export interface Chosen {
  selection: Selection;
  /** Removals that are staged. They hold nothing, so no check applies to them. */
  removals: DirtyPath[];
  /** Untracked files that are no part of the work. `include` takes them. */
  bystanders: LeftOut[];
  /** Staged by accident, and left out in silence. */
  litter: DirtyPath[];
  /** Another live session's work, staged or not. */
  others: DirtyPath[];
}

export const UNTRACKED_BEFORE = "untracked before the session";
export const CHANGED_BY = "changed by";
export const TAKEN_OUT = "taken out of git";

/** Where git sees the document, which may be behind a link. */
export function documentInGit(project: Project): string {
  return projectPath(project, realPath(join(project.root, DOCUMENT_PATH))) ?? DOCUMENT_PATH;
}

export function isIncluded(include: readonly string[], path: string): boolean {
  return include.some((given) => given === "" || isWithin(given, path));
}

/** Decides which dirty paths are the work. `include` holds files and folders from the root. */
export async function selectWork(
  repository: Repository,
  status: GitStatus,
  { newFiles, maxFileMegabytes, document: carried }: Settings,
  include: readonly string[] = [],
  neighbours: readonly string[] = [],
): Promise<Chosen> {
  const { root } = repository;
  const dirty = status.dirty.filter(({ path }) => !neighbours.includes(path));
  // A repository's own `.gitignore` can overrule `info/exclude`.
  const isLocal = ({ path, unstaged }: DirtyPath) =>
    carried === "local" && unstaged === "?" && path.startsWith(".claude/") && isHandoverFile(root, path);
  const litter = new Set(dirty.filter((entry) => isClientLitter(root, entry) || isLocal(entry)));
  const removals = new Set(dirty.filter(({ staged, unstaged }) => staged === "D" && unstaged === "."));
  const candidates = dirty.filter((entry) => !litter.has(entry) && !removals.has(entry));
  const { included, leftOut } = selectPaths(root, candidates, maxFileMegabytes);

  const untracked = pathsOf(included.filter(({ path, unstaged }) => unstaged === "?" && !isIncluded(include, path)));
  const listing = newFiles === "work" ? await orLog("reading a listing", () => readListing(repository)) : undefined;
  const document = documentInGit(repository);
  const others = untracked.filter((path) => path !== document && !isHandoverFile(root, path));
  const reasons = new Map<string, string>();
  for (const path of listing ? await lyingAmong(repository, others, listing) : []) reasons.set(path, UNTRACKED_BEFORE);
  for (const path of await removedFromIndex(repository, untracked, [...removals])) reasons.set(path, TAKEN_OUT);
  for (const path of await removedByCommit(repository, others, listing)) reasons.set(path, TAKEN_OUT);

  return {
    selection: { included: included.filter(({ path }) => !reasons.has(path)), leftOut },
    removals: [...removals],
    bystanders: [...reasons].map(([path, reason]) => ({ path, reason })),
    litter: [...litter].filter(({ staged }) => staged !== "."),
    others: status.dirty.filter(({ path }) => neighbours.includes(path)),
  };
}

/** The document is committed, so it does not name the files that are no part of the work either. */
export async function withoutBystanders(
  project: Project,
  status: GitStatus | undefined,
  settings: Settings,
  include?: readonly string[],
  neighbours: readonly string[] = [],
): Promise<GitStatus | undefined> {
  if (!status || !isRepository(project)) return status;
  const hasUntracked = status.dirty.some(({ unstaged }) => unstaged === "?");
  if (!hasUntracked && neighbours.length === 0) return status;
  const { bystanders } = await selectWork(project, status, settings, include);
  const names = new Set([...pathsOf(bystanders), ...neighbours]);
  return {
    ...status,
    dirty: status.dirty.filter((entry) => !names.has(entry.path) && !isClientLitter(project.root, entry)),
  };
}

async function lyingAmong(repository: Repository, paths: readonly string[], listing: Listing): Promise<string[]> {
  const lying = paths.filter(lyingSince(repository, listing));
  const written = lying.length > 0 ? await orLog("reading sessions", () => writtenUnseen(repository, listing)) : [];
  const made = new Set(written);
  return lying.filter((path) => !made.has(path));
}

const LOOK_BACK = 5;

/** What the last few sessions wrote, if no listing saw them: they ran before Handover was installed, or in another agent. */
async function writtenUnseen(project: Project, { firstAt }: Listing): Promise<string[]> {
  const written: string[] = [];
  let seen = 0;
  for await (const session of recentSessions({ project }, undefined, undefined, true)) {
    const file: SessionFile = { ...session, modified: Date.parse(session.endedAt ?? "") };
    const digest =
      session.agent !== "claude"
        ? await digestOf(project, file, { maxBytes: Infinity })
        : file.modified < firstAt && (await digestOf(project, file, { maxBytes: 4 * MB }));
    if (digest) written.push(...filesOf(project, digest));
    if (++seen === LOOK_BACK) break;
  }
  return written;
}

/** What `git rm --cached` left on disk. A new file in the place of one that `git mv` moved is not among it. */
async function removedFromIndex(
  { root }: Repository,
  untracked: readonly string[],
  removals: readonly DirtyPath[],
): Promise<string[]> {
  const present = new Set(untracked);
  if (!removals.some(({ path }) => present.has(path))) return [];
  const args = ["diff-index", "--cached", "--find-renames", "--diff-filter=D", "--name-only", "-z", "HEAD", "--"];
  return splitNul(await git(root, args)).filter((path) => present.has(path));
}

/** The same, once it has been committed during a session, for files that have not changed since. */
async function removedByCommit(repository: Repository, untracked: string[], listing?: Listing): Promise<string[]> {
  if (!listing?.head || untracked.length === 0) return [];
  const args = ["log", "--format=", "--no-show-signature", "--no-renames", "--diff-filter=D", "--name-only", "-z"];
  const removed = new Set(splitNul(await tryGit(repository.root, [...args, `${listing.head}..HEAD`, "--"])));
  const isUnchanged = lyingSince(repository, { ...listing, ignored: [...removed] });
  return untracked.filter((path) => removed.has(path) && isUnchanged(path));
}
