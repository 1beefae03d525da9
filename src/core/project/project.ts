import { existsSync, lstatSync, readFileSync, realpathSync, type Stats } from "node:fs";

import { basename, dirname, join, resolve } from "node:path";
import { readIfExists, statIfExists } from "#core/files/read.ts";
import { HandoverError, unlessMissing } from "#core/platform/errors.ts";
import { pathKey } from "#core/platform/hash.ts";
import { homeDir, relativeInside, upwards, userStateDir } from "#core/platform/paths.ts";

export const DOCUMENT_PATH = ".claude/handover.md";

export interface Project {
  /** The real path of the working tree, or of the project's folder without git. */
  root: string;
  git?: { dir: string; commonDir: string };
  /** Shared by all worktrees of a repository. */
  stateDir: string;
}

/** Finds the project around a folder without starting git, since hooks ask on every call. */
export function findProject(folder: string): Project {
  const start = realPath(folder);
  for (const root of upwards(start)) {
    const git = gitDirsAt(root);
    if (git && isStrayInHome(start, root, git)) break;
    if (git) return { root, git, stateDir: join(git.commonDir, "handover") };
  }
  const root = rootWithoutGit(start);
  return { root, stateDir: join(userStateDir(), "state", pathKey(root)) };
}

/** A repository of dotfiles in the home folder does not own every folder below it. */
function isStrayInHome(start: string, root: string, { dir, commonDir }: NonNullable<Project["git"]>): boolean {
  if (start === root || root !== realPath(homeDir())) return false;
  const opened = process.env.CLAUDE_PROJECT_DIR;
  if (opened && realPath(opened) === root) return false;
  if (/^\s*showUntrackedFiles\s*=\s*"?(?:no|false|off|0)\b/im.test(readIfExists(join(commonDir, "config")) ?? ""))
    return true;
  // A container's project can be its home. The index spells out the paths that it tracks.
  return !unlessMissing(() => readFileSync(join(dir, "index")))?.includes(`${relativeInside(root, start)}/`);
}

/** The document's name in git, which differs where a link leads to it. */
export function documentName(project: Project): string {
  return relativeInside(project.root, realPath(join(project.root, DOCUMENT_PATH))) ?? DOCUMENT_PATH;
}

/** For a path that does not exist yet, the links in the part that does are followed. */
export function realPath(path: string): string {
  const real = unlessMissing(() => realpathSync.native(path));
  const absolute = resolve(path);
  return real ?? (dirname(absolute) === absolute ? absolute : join(realPath(dirname(absolute)), basename(absolute)));
}

function gitDirsAt(root: string): Project["git"] {
  const dotGit = join(root, ".git");
  const pointer = statIfExists(dotGit)?.isFile() && /^gitdir: (.+)/.exec(readFileSync(dotGit, "utf8"))?.[1];
  const dir = pointer ? resolve(root, pointer.trim()) : dotGit;
  if (!existsSync(join(dir, "HEAD"))) return undefined;
  const common = readIfExists(join(dir, "commondir")) ?? ".";
  return { dir, commonDir: realPath(resolve(dir, common.trim())) };
}

function rootWithoutGit(start: string): string {
  const home = realPath(homeDir());
  const opened = process.env.CLAUDE_PROJECT_DIR && realPath(process.env.CLAUDE_PROJECT_DIR);
  const folders = [...upwards(start)];
  const hasDocument = (folder: string) => folder !== home && existsSync(join(folder, DOCUMENT_PATH));
  return folders.find(hasDocument) ?? folders.find((folder) => folder === opened) ?? start;
}

/**
 * The absolute path for a name that a repository or a model gave, or `undefined` if it, or a link
 * on the way to it, leads out of the working tree or into git's own folder.
 */
export function pathInProject(project: Project, name: string): string | undefined {
  if (name.includes("\0")) return undefined;
  const path = resolve(project.root, name);
  try {
    const inner = relativeInside(project.root, realpathSync.native(nearestExisting(path)));
    return inner === undefined || /(^|\/)\.git(\/|$)/i.test(inner) ? undefined : path;
  } catch {
    return undefined; // A link to nowhere, or a loop of links.
  }
}

function nearestExisting(path: string): string {
  for (const part of upwards(path)) if (unlessMissing(() => lstatSync(part, { throwIfNoEntry: false }))) return part;
  return path;
}

export function requireInProject(project: Project, name: string): string {
  const path = pathInProject(project, name);
  if (path) return path;
  const folder = dirname(name);
  if (folder !== "." && !pathInProject(project, folder)) {
    throw new HandoverError(
      `${folder} is a link that leads outside the project, so Handover neither reads nor writes ${name}. To go on sharing what is in it, make ${folder} a real folder, and put in it a link to each shared file or subfolder except ${basename(name)}. Each working tree keeps its own copy of that, and git merges them.`,
    );
  }
  throw new HandoverError(
    `${name} is a link that leads outside the project, so Handover neither reads nor writes it. Replace the link with a regular file or folder.`,
  );
}

/** How the project names a path that may be absolute and may pass through a link. */
export function projectPath(project: Project, path: string): string | undefined {
  return relativeInside(project.root, path) ?? relativeInside(project.root, realPath(resolve(project.root, path)));
}

/** What is at a name that a repository or a model gave, if that lies in the project. */
export function statInProject(project: Project, name: string): Stats | undefined {
  const path = pathInProject(project, name);
  return path ? statIfExists(path) : undefined;
}

/** For a linked worktree, the one that holds the repository. */
export function mainWorktree({ git, stateDir }: Project): Project | undefined {
  if (!git || basename(git.commonDir) !== ".git" || realPath(git.dir) === git.commonDir) return undefined;
  return { root: dirname(git.commonDir), git: { ...git, dir: git.commonDir }, stateDir };
}
