// How far a `done` has come, so that a second run goes on where the first one stopped.

import type { DocumentView, WorkState } from "#core/document/view.ts";
import type { ForDone } from "#core/entries/contributor.ts";
import { withLock } from "#core/files/lock.ts";
import type { Project } from "#core/project/project.ts";
import { projectState } from "#core/state/store.ts";
import { redactAll } from "#core/text/redact.ts";

export interface Finishing extends ForDone {
  /** When it began. */
  at: string;
  session?: string;
  branch?: string;
  work?: string;
  /** Of the commit, and of the pull request. */
  subject: string;
  summary?: string;
  archived: WorkState;
  openTasks: string[];
  /** The command that passed. */
  verified?: string;
  /** What undoes it. */
  before?: { head?: string; snapshot: string; hasDocument: boolean };
  /** The commit that the branch got, and all that were built for it. A second run may fold them again. */
  commit?: string;
  made?: string[];
  /** The tip that `commit` took the place of. */
  replaces?: string;
  isOver?: boolean;
}

const fileOf = (project: Project) => projectState<Finishing>(project, "finishing");

export function readFinishing(project: Project): Finishing | undefined {
  return fileOf(project).read();
}

export function noteProgress(project: Project, finishing: Finishing, news: Partial<Finishing> = {}): void {
  fileOf(project).write(redactAll(Object.assign(finishing, news)));
}

export function withFinishingLock<T>(project: Project, action: () => Promise<T>): Promise<T> {
  return withLock(fileOf(project).path, action);
}

/** Whether the document's latest generation is the one that this wrote. */
export function hasSaved({ at }: Finishing, view: DocumentView | undefined): boolean {
  const last = view?.log.at(-1);
  return last?.ends === true && (last.at ?? "") >= at;
}
