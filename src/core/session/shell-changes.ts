import { existsSync } from "node:fs";
import { join } from "node:path";
import { type FileChange, latestChanges } from "#core/digest/changed-files.ts";
import { type Digest, fromSessionFolder, isRewoundAt } from "#core/digest/digest.ts";
import { modifiedAt } from "#core/git/since.ts";
import { type GitStatus, isRepository, pathsOf } from "#core/git/status.ts";
import { worktreeRoots } from "#core/git/worktrees.ts";
import { relativeInside } from "#core/platform/paths.ts";
import { DOCUMENT_PATH, findProject, type Project, projectPath, realPath } from "#core/project/project.ts";
import { present } from "#core/text/text.ts";
import { compareTimes } from "#core/text/units.ts";
import { readSessionRecord, updateSessionRecord } from "./records.ts";

/** A file's time comes from a coarser clock than a record's. */
const CLOCK_SLACK = 20;
const MAX_NOTED = 300;

/** Tells in which of the project's working trees a session's path lies, and how git names it there. */
export function locator(
  project: Project,
  { cwd = project.root }: Digest,
): (path: string) => [root: string, name: string] | [] {
  const roots = isRepository(project) ? worktreeRoots(project).sort((a, b) => b.length - a.length) : [project.root];
  // Links are resolved once, for the session's folder, and not for each path.
  const folder = realPath(cwd);
  return (given) => {
    const path = given.startsWith(cwd) ? folder + given.slice(cwd.length) : given;
    const root = roots.find((each) => relativeInside(each, path) !== undefined);
    return root ? [root, relativeInside(root, path) ?? ""] : [];
  };
}

/** The project's working trees in which the session started or changed files. Its latest is the last. */
export function treesOf(project: Project, digest: Digest): Project[] {
  const locate = locator(project, digest);
  const roots = new Set(
    present(digest.cwd, ...digest.files)
      .reverse()
      .flatMap((path) => locate(path)[0] ?? []),
  );
  return [...roots]
    .reverse()
    .flatMap((root) => (root === project.root ? project : existsSync(root) ? findProject(root) : []));
}

/** The uncommitted files that changed while one of the session's commands ran, and that its transcript does not name. */
function changedByShell(project: Project, digest: Digest, status: GitStatus): FileChange[] {
  if (status.dirty.length === 0 || digest.shellTimes.length === 0) return [];
  if (treesOf(project, digest).at(-1)?.root !== project.root) return [];
  const named = new Set([DOCUMENT_PATH, ...filesOf(project, digest)]);
  const spans = digest.shellTimes.map(({ from, to }) => ({
    from: Date.parse(from) - CLOCK_SLACK,
    to: Date.parse(to),
    at: to,
  }));
  const { model } = digest.changes.at(-1) ?? { model: digest.models.at(-1) };
  return pathsOf(status.dirty)
    .filter((path) => !named.has(path))
    .slice(0, 10 * MAX_NOTED)
    .flatMap((path) => {
      const time = modifiedAt(project, path);
      const span = spans.find(({ from, to }) => from <= time && time <= to);
      return span ? { path: join(project.root, path), at: span.at, model } : [];
    });
}

/** Notes what the shell has changed, since a commit or a later edit would hide it. */
export function noteShellChanges(project: Project, digest: Digest, status: GitStatus): void {
  const known = readSessionRecord(project, digest.id).changed ?? [];
  const fresh = changedByShell(project, digest, status).filter(({ path }) => !known.some((old) => old.path === path));
  if (fresh.length > 0) updateSessionRecord(project, digest.id, { changed: [...known, ...fresh].slice(-MAX_NOTED) });
}

/** The digest with what only the working tree shows: more changed files, and which are still uncommitted. */
export function withWorkingTree(project: Project, digest: Digest, status?: GitStatus): Digest {
  const noted = (readSessionRecord(project, digest.id).changed ?? []).filter(({ at }) => !isRewoundAt(digest, at));
  const found = [...noted, ...(status ? changedByShell(project, digest, status).slice(-MAX_NOTED) : [])];
  const extra = found.filter(({ path }) => !digest.files.includes(path));
  const whole = extra.length > 0 ? withChanges(digest, extra) : digest;
  if (!status) return whole;
  const [locate, dirty] = [locator(project, digest), new Set(pathsOf(status.dirty))];
  const uncommitted = whole.files.filter((path) => {
    const [root, name = ""] = locate(path);
    return root === project.root ? dirty.has(name) : root && whole.git.uncommitted.includes(path);
  });
  return { ...whole, git: { ...whole.git, uncommitted, checked: true } };
}

function withChanges(digest: Digest, more: readonly FileChange[]): Digest {
  const byFile = latestChanges([...digest.changes, ...more].sort((a, b) => compareTimes(a.at, b.at)));
  return { ...digest, files: [...byFile.keys()], changes: [...byFile.values()].flat() };
}

/** The session's changed files as git names them, in whichever working tree they lie. */
export function filesOf(project: Project, digest: Digest): string[] {
  const locate = locator(project, digest);
  return [
    ...new Set(
      digest.files.map((path) => locate(path)[1] ?? projectPath(project, path) ?? fromSessionFolder(digest, path)),
    ),
  ];
}
