import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { readIfExists } from "#core/files/read.ts";
import { isRepository, type Repository } from "#core/git/status.ts";
import { homeDir, relativeInside } from "#core/platform/paths.ts";
import { findProject, type Project, realPath } from "#core/project/project.ts";

const MAX_DEPTH = 3;
const MAX_FOLDERS = 500;
const MAX_REPOSITORIES = 20;

/** The repository around a path. One that spans the home folder counts only if the session works in it. */
export function repositoryAt(path: string, session: Project): Repository | undefined {
  try {
    const found = findProject(path);
    return isRepository(found) && (found.root === session.root || found.root !== realPath(homeDir()))
      ? found
      : undefined;
  } catch {
    return undefined; // A path that cannot be looked at, or is none.
  }
}

/** The repository whose root is exactly this folder below `outer`. */
export function innerRepository(outer: Project, path: string): Repository[] {
  const found = existsSync(join(outer.root, path, ".git")) && repositoryAt(join(outer.root, path), outer);
  return found && relativeInside(outer.root, found.root) ? [found] : [];
}

/** Those that are checked out, at any depth. */
export function submodulesOf(repository: Repository): Repository[] {
  const paths = readIfExists(join(repository.root, ".gitmodules"))?.matchAll(/^[ \t]*path[ \t]*=(.+)/gm) ?? [];
  return [...paths]
    .flatMap(([, path = ""]) => innerRepository(repository, path.trim().replace(/^"|"$/g, "")))
    .flatMap((inner) => [inner, ...submodulesOf(inner)]);
}

/** The project's own repository, those below it, and those around `paths`. */
export function repositoriesNear(project: Project, paths: Iterable<string>): Repository[] {
  const named = [...new Set(paths)].flatMap((path) => repositoryAt(path, project) ?? []);
  const all = [...(isRepository(project) ? [project] : []), ...named, ...repositoriesIn(project)];
  return [...new Map(all.map((repository) => [repository.root, repository])).values()];
}

/** The nearest repositories below a project, whether git ignores them or not. A home folder is not searched. */
export function repositoriesIn(project: Project): Repository[] {
  const found: Repository[] = [];
  let level = project.root === realPath(homeDir()) ? [] : [""];
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    level = level
      .flatMap((folder) => subfolders(join(project.root, folder)).map((name) => join(folder, name)))
      .slice(0, MAX_FOLDERS)
      .filter((folder) => {
        const here = innerRepository(project, folder);
        found.push(...here);
        return here.length === 0;
      });
  }
  return found.slice(0, MAX_REPOSITORIES);
}

function subfolders(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    return entries.flatMap((entry) =>
      entry.isDirectory() && !/^\.|^node_modules$/.test(entry.name) ? entry.name : [],
    );
  } catch {
    return []; // What we cannot list, the agent cannot either.
  }
}
