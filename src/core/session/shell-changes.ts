import { join } from "node:path";
import { type FileChange, latestChanges } from "#core/digest/changed-files.ts";
import { type Digest, fromSessionFolder, isRewoundAt } from "#core/digest/digest.ts";
import { modifiedAt } from "#core/git/since.ts";
import { type GitStatus, pathsOf } from "#core/git/status.ts";
import { relativeInside } from "#core/platform/paths.ts";
import { DOCUMENT_PATH, findProject, type Project, projectPath, realPath } from "#core/project/project.ts";
import { compareTimes } from "#core/text/units.ts";
import { readSessionRecord, updateSessionRecord } from "./records.ts";

/** A file's time comes from a coarser clock than a record's. */
const CLOCK_SLACK = 20;
const MAX_NOTED = 300;

export function ranHere(project: Project, { cwd }: Digest): boolean {
  return cwd !== undefined && findProject(cwd).root === project.root;
}

/** Names a session's paths as git does. Links are resolved once, for its folder, and not for each path. */
function namer(project: Project, { cwd = project.root }: Digest): (path: string) => string | undefined {
  const folder = realPath(cwd);
  return (path) => relativeInside(project.root, path.startsWith(cwd) ? folder + path.slice(cwd.length) : path);
}

/** The uncommitted files that changed while one of the session's commands ran, and that its transcript does not name. */
function changedByShell(project: Project, digest: Digest, status: GitStatus): FileChange[] {
  if (status.dirty.length === 0 || digest.shellTimes.length === 0 || !ranHere(project, digest)) return [];
  const nameOf = namer(project, digest);
  const named = new Set([DOCUMENT_PATH, ...digest.files.map((path) => nameOf(path))]);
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
  if (!status || !ranHere(project, digest)) return whole;
  const nameOf = namer(project, digest);
  const dirty = new Set(pathsOf(status.dirty));
  const uncommitted = whole.files.filter((path) => dirty.size > 0 && dirty.has(nameOf(path) ?? ""));
  return { ...whole, git: { ...whole.git, uncommitted, checked: true } };
}

function withChanges(digest: Digest, more: readonly FileChange[]): Digest {
  const byFile = latestChanges([...digest.changes, ...more].sort((a, b) => compareTimes(a.at, b.at)));
  return { ...digest, files: [...byFile.keys()], changes: [...byFile.values()].flat() };
}

/** The session's changed files as this working tree names them, wherever the session ran. */
export function filesOf(project: Project, digest: Digest): string[] {
  return [...new Set(digest.files.map((path) => projectPath(project, path) ?? fromSessionFolder(digest, path)))];
}
