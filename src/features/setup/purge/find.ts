// What Handover has stored, for the user and in each project. It changes nothing.

import { existsSync, lstatSync } from "node:fs";
import { join } from "node:path";
import { listFolder, readIfExists } from "#core/files/read.ts";
import { git, splitNul, tryGit } from "#core/git/run.ts";
import { messageOf, unlessMissing } from "#core/platform/errors.ts";
import { logPath } from "#core/platform/log.ts";
import { userStateDir } from "#core/platform/paths.ts";
import { findProject, type Project, pathInProject } from "#core/project/project.ts";
import { USER_STATE } from "#core/state/registry.ts";
import { stateFiles } from "#core/state/store.ts";
import { asString, parseObject } from "#core/text/json.ts";

export interface StoredFiles {
  folder: string;
  /** The names in it that are Handover's. */
  entries: string[];
  bytes: number;
}

export interface StoredInProject extends StoredFiles {
  root: string;
  refs: string[];
  /** Why not all of it could be listed or removed. */
  error?: string;
}

export interface Stored {
  user: StoredFiles;
  projects: StoredInProject[];
  /** Known projects that are no longer at their path. One that has moved has its state with it. */
  missing: string[];
}

const REFS = ["refs/handover/", "refs/handover-*/**"];

export async function findStored(here: Project): Promise<Stored> {
  const roots = [...new Set([here.root, ...knownPaths()])].sort();
  const repositories = new Map<string, Project>();
  for (const root of roots.filter((path) => existsSync(path))) await collect(findProject(root), repositories);
  const projects: StoredInProject[] = [];
  for (const repository of repositories.values()) projects.push(await storedIn(repository));
  return {
    user: storedForUser(),
    projects: projects.filter(({ folder, refs, error }) => existsSync(folder) || refs.length > 0 || error),
    missing: roots.filter((path) => !existsSync(path)),
  };
}

/** By name, since the user's settings are in this folder, and `HANDOVER_HOME` may name one that holds anything. */
export function storedForUser(): StoredFiles {
  const folder = userStateDir();
  const kinds = Object.keys(USER_STATE).map((kind) => kind.replace(/\/.*/, ""));
  // Projects without git have their state in `state`.
  const names = [...kinds, ...kinds.flatMap((kind) => [`${kind}.json`, `${kind}.json.damaged`]), "state"];
  const isOurs = (name: string) => names.includes(name) || [logPath(), `${logPath()}.1`].includes(join(folder, name));
  return measure(folder, listFolder(folder).filter(isOurs));
}

/** Whatever their version, since a purge is also the way out of state that can't be read. */
function knownPaths(): string[] {
  return stateFiles(join(userStateDir(), "projects")).flatMap(
    ({ path }) => asString(parseObject(readIfExists(path) ?? "")?.root) ?? [],
  );
}

/** Snapshots are taken in submodules too, where no session may ever have started. */
async function collect(project: Project, found: Map<string, Project>): Promise<void> {
  if (!project.git) return;
  if (!found.has(project.stateDir)) found.set(project.stateDir, project);
  if (!existsSync(join(project.root, ".gitmodules"))) return;
  const rows = await tryGit(project.root, ["config", "-z", "--file", ".gitmodules", "--get-regexp", "\\.path$"]);
  for (const row of splitNul(rows)) {
    const path = pathInProject(project, row.slice(row.indexOf("\n") + 1));
    const inner = path && findProject(path);
    if (inner && !found.has(inner.stateDir)) await collect(inner, found);
  }
}

async function storedIn({ root, stateDir }: Project): Promise<StoredInProject> {
  const stored: StoredInProject = { root, folder: stateDir, entries: [], bytes: 0, refs: [] };
  try {
    Object.assign(stored, measure(stateDir, listFolder(stateDir)));
    const refs = await git(root, ["for-each-ref", "--format=%(refname)", ...REFS]);
    return { ...stored, refs: refs.split("\n").filter(Boolean) };
  } catch (error) {
    return { ...stored, error: messageOf(error) };
  }
}

function measure(folder: string, entries: string[]): StoredFiles {
  const bytes = entries.reduce((sum, name) => sum + sizeOf(join(folder, name)), 0);
  return { folder, entries: entries.sort(), bytes };
}

function sizeOf(path: string): number {
  const stats = unlessMissing(() => lstatSync(path));
  return stats?.isDirectory() ? measure(path, listFolder(path)).bytes : (stats?.size ?? 0);
}
