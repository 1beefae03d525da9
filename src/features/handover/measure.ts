import type { Digest } from "#core/digest/digest.ts";
import { isRerunBy } from "#core/digest/failures.ts";
import { describeFailure } from "#core/digest/parts.ts";
import type { Measured } from "#core/document/merge-state.ts";
import type { Task } from "#core/document/tasks.ts";
import { describeHead, type GitStatus, pathsOf } from "#core/git/status.ts";
import { homeDir, relativeInside } from "#core/platform/paths.ts";
import { DOCUMENT_PATH, type Project, projectPath } from "#core/project/project.ts";
import { filesOf } from "#core/session/shell-changes.ts";
import { redactAll } from "#core/text/redact.ts";
import { readTaskFiles, sharedTaskList, TaskList } from "#core/transcript/task-list.ts";

const MAX_FAILING = 5;

export interface Sources {
  status?: GitStatus;
  session?: string;
  digest?: Digest;
  review?: string[];
  /** The failures that the work had. */
  failing: string[];
}

/** The facts that code puts into the document. */
export function measure(project: Project, { status, session, digest, review, failing }: Sources): Measured {
  return redactAll({
    branch: status && describeHead(status),
    dirtyFiles: status
      ? pathsOf(status.dirty).filter((path) => path !== DOCUMENT_PATH)
      : digest && filesOf(project, digest),
    tasks: digest ? [...digest.finishedTasks, ...digest.openTasks] : tasksOnDisk(session),
    failing: digest && stillFailing(digest, failing),
    review,
    plan: digest?.planFile && portablePath(project, digest.planFile),
  });
}

function portablePath(project: Project, path: string): string {
  const inHome = relativeInside(homeDir(), path);
  return projectPath(project, path) ?? (inHome ? `~/${inHome}` : path);
}

function tasksOnDisk(session: string | undefined): Task[] {
  const tasks = new TaskList();
  if (session) tasks.absorb(readTaskFiles(sharedTaskList() ?? session));
  return tasks.list();
}

/** An inherited failure stays until its command is run again. */
function stillFailing(digest: Digest, inherited: readonly string[]): string[] {
  const rerun = [...digest.passing, ...digest.failing.map(({ command }) => command)];
  const standing = inherited.filter((failure) => !isRerunBy(failure.split(" → ")[0] ?? "", rerun));
  const fresh = digest.failing.slice(-MAX_FAILING).map(describeFailure);
  return [...new Set([...standing, ...fresh])].slice(-2 * MAX_FAILING);
}
