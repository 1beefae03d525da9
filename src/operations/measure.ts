import { readList } from "../document/fields.ts";
import type { Measured } from "../document/merge-state.ts";
import type { Task } from "../document/tasks.ts";
import type { Document } from "../document/tree.ts";
import { describeHead, type GitStatus, isRepository, pathsOf, readStatus } from "../git/status.ts";
import { orLog } from "../platform/log.ts";
import { homeDir, relativeInside } from "../platform/paths.ts";
import { DOCUMENT_PATH, type Project, projectPath } from "../platform/project.ts";
import { redactAll } from "../platform/redact.ts";
import { reviewLines } from "../review/summary.ts";
import { commandKey, onlyLooks } from "../transcript/commands.ts";
import { type Digest, fromSessionFolder } from "../transcript/digest.ts";
import { describeFailure } from "../transcript/digest-text.ts";
import { readTaskFiles, TaskList } from "../transcript/task-list.ts";
import { readReviews } from "./review/store.ts";

const MAX_FAILING = 5;

/** Git's state, or `undefined` without a repository or a working git. */
export async function gitStatusOf(project: Project): Promise<GitStatus | undefined> {
  return isRepository(project) ? orLog("reading git's status", () => readStatus(project)) : undefined;
}

export interface Sources {
  status?: GitStatus;
  session?: string;
  digest?: Digest;
  document?: Document;
}

/** The facts that code puts into the document. */
export function measure(project: Project, { status, session, digest, document }: Sources): Measured {
  return redactAll({
    branch: status && describeHead(status),
    dirtyFiles: status
      ? pathsOf(status.dirty).filter((path) => path !== DOCUMENT_PATH)
      : digest && filesOf(project, digest),
    tasks: digest ? [...digest.finishedTasks, ...digest.openTasks] : tasksOnDisk(session),
    failing: digest && stillFailing(digest, document ? readList(document, "failingTests") : []),
    review: reviewLines(readReviews(project)),
    plan: digest?.planFile && portablePath(project, digest.planFile),
  });
}

/** The session's changed files as this working tree names them, wherever the session ran. */
export function filesOf(project: Project, digest: Digest): string[] {
  return [...new Set(digest.files.map((path) => projectPath(project, path) ?? fromSessionFolder(digest, path)))];
}

function portablePath(project: Project, path: string): string {
  const inHome = relativeInside(homeDir(), path);
  return projectPath(project, path) ?? (inHome ? `~/${inHome}` : path);
}

function tasksOnDisk(session: string | undefined): Task[] {
  const tasks = new TaskList();
  if (session) tasks.absorb(readTaskFiles(session));
  return tasks.list();
}

/** An inherited failure stays until its command is run again. */
function stillFailing(digest: Digest, inherited: readonly string[]): string[] {
  const rerun = new Set([...digest.passing, ...digest.failing.map(({ command }) => commandKey(command))]);
  const standing = inherited.filter((failure) => !rerun.has(commandKey(failure.split(" → ")[0] ?? "")));
  const fresh = digest.failing
    .filter(({ command }) => !onlyLooks(command))
    .slice(-MAX_FAILING)
    .map(describeFailure);
  return [...new Set([...standing, ...fresh])].slice(-2 * MAX_FAILING);
}
