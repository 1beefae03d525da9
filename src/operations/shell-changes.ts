import { join } from "node:path";
import { modifiedAt } from "../git/since.ts";
import { type GitStatus, pathsOf } from "../git/status.ts";
import { DOCUMENT_PATH, findProject, type Project, projectPath } from "../platform/project.ts";
import { type FileChange, latestChanges } from "../transcript/changed-files.ts";
import { type Digest, isRewoundAt } from "../transcript/digest.ts";
import { readSessionRecord, updateSessionRecord } from "./session-records.ts";

/** A file's time comes from a coarser clock than a record's. */
const CLOCK_SLACK = 20;
const MAX_NOTED = 300;

export function ranHere(project: Project, { cwd }: Digest): boolean {
  return cwd !== undefined && findProject(cwd).root === project.root;
}

/** The uncommitted files that changed while one of the session's commands ran, and that its transcript does not name. */
function changedByShell(project: Project, digest: Digest, status: GitStatus): FileChange[] {
  if (digest.shellTimes.length === 0 || !ranHere(project, digest)) return [];
  const named = new Set([DOCUMENT_PATH, ...digest.files.map((path) => projectPath(project, path))]);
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
  const byFile = latestChanges([...digest.changes, ...extra].sort((a, b) => (a.at ?? "").localeCompare(b.at ?? "")));
  const whole =
    extra.length > 0 ? { ...digest, files: [...byFile.keys()], changes: [...byFile.values()].flat() } : digest;
  if (!status || !ranHere(project, digest)) return whole;
  const dirty = new Set(pathsOf(status.dirty));
  const uncommitted = whole.files.filter((path) => dirty.has(projectPath(project, path) ?? ""));
  return { ...whole, git: { ...whole.git, uncommitted, checked: true } };
}
