import { existsSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { readIfExists, statIfExists } from "#core/files/read.ts";
import { isRepository } from "#core/git/status.ts";
import { worktreeRoots } from "#core/git/worktrees.ts";
import { pathKey } from "#core/platform/hash.ts";
import { userStateDir } from "#core/platform/paths.ts";
import { projectState, stateFiles, userState } from "#core/state/store.ts";
import { present } from "#core/text/text.ts";
import { DOCUMENT_PATH, type Project } from "./project.ts";

/** A path, and what tells the project there from another that had the same path. */
interface KnownRoot {
  root: string;
  identity?: string;
  /** A hash of where it was cloned from. */
  origin?: string;
  /** When it took the path over from another project. Earlier sessions there are not its own. */
  since?: number;
}

const inProject = (project: Project, key: string) => projectState<KnownRoot>(project, "worktrees", key);
const inAllProjects = (key: string) => userState<KnownRoot>("projects", key);

/** Git forgets a worktree when it is removed, but its sessions still belong to the project. */
export function rememberRoots(project: Project): void {
  const [former] = formerRoots(project);
  const since = takenOverAt(project);
  if (!project.git) moveState(project, former, since);
  for (const root of [...present(former), ...currentRoots(project)]) {
    const [key, isOwn] = [pathKey(root), root === project.root];
    const known = isOwn ? { root, identity: folderIdentity(root), origin: originOf(project), since } : { root };
    for (const file of [inProject(project, key), inAllProjects(key)]) {
      const old = file.read();
      if (!old || (isOwn && (old.identity !== known.identity || old.origin !== known.origin))) file.write(known);
    }
  }
}

/** Without git, the state lies outside the folder, under the name of its path. */
function moveState({ root, stateDir }: Project, former: string | undefined, since: number | undefined): void {
  const from = former && folderIdentity(former) !== folderIdentity(root) && join(dirname(stateDir), pathKey(former));
  const hasMoved = from && existsSync(from);
  if ((hasMoved || since) && existsSync(stateDir)) renameSync(stateDir, `${stateDir}-${Date.now()}`);
  if (hasMoved) renameSync(from, stateDir);
}

/** For a command that may be the first in a folder without git since that was moved or replaced. */
export function followFolder(project: Project): void {
  if (!project.git && (formerRoots(project).length > 0 || takenOverAt(project))) rememberRoots(project);
}

function originOf({ git }: Project): string | undefined {
  const url = git && /^\[remote "origin"\]\s+url = (.+)/m.exec(readIfExists(join(git.commonDir, "config")) ?? "")?.[1];
  return url && pathKey(url.replace(/^.*@|^\w+:\/\/|\.git\s*$/g, "").replace(":", "/"));
}

/** A new clone or a copy of a repository is the same project, and so is a folder without git that has its document. */
function takenOverAt(project: Project): number | undefined {
  const { root, git } = project;
  const last = inAllProjects(pathKey(root)).read();
  if (!last?.identity || last.identity === folderIdentity(root)) return undefined;
  const isSame = git
    ? (last.origin && last.origin === originOf(project)) || inProject(project, pathKey(root)).read()
    : existsSync(join(root, DOCUMENT_PATH));
  return isSame ? undefined : statIfExists(root)?.birthtimeMs;
}

/** Sessions that ended before this time ran in another project at the same path. */
export function ownsPathSince(project: Project): number {
  return takenOverAt(project) ?? inProject(project, pathKey(project.root)).read()?.since ?? 0;
}

/** Every working tree that the project has or is known to have had. */
export function knownRoots(project: Project): string[] {
  const stored = stateFiles(join(project.stateDir, "worktrees")).map(({ id }) => inProject(project, id).read()?.root);
  return [...new Set(present(...currentRoots(project), ...stored, ...formerRoots(project)))];
}

/** What a folder keeps when it is renamed, moved on its disk or mounted elsewhere. An inode's number alone is reused. */
export function folderIdentity(path: string): string | undefined {
  const stats = statIfExists(path);
  return stats?.birthtimeMs ? `${stats.ino}@${stats.birthtimeMs}` : undefined;
}

/** Where a project without git was before. All projects are searched only until its present place is remembered. */
function formerRoots(project: Project): string[] {
  const identity = project.git ? undefined : folderIdentity(project.root);
  if (!identity || inProject(project, pathKey(project.root)).read()?.identity === identity) return [];
  return allRoots().flatMap((known) => (known.identity === identity && known.root !== project.root ? known.root : []));
}

/** The working trees of all projects that still exist. */
export function allKnownRoots(): string[] {
  return allRoots().flatMap(({ root }) => (existsSync(root) ? root : []));
}

function allRoots(): KnownRoot[] {
  return stateFiles(join(userStateDir(), "projects")).flatMap(({ id }) => inAllProjects(id).read() ?? []);
}

function currentRoots(project: Project): string[] {
  return isRepository(project) ? worktreeRoots(project) : [project.root];
}
