import { readGenerations } from "#core/document/generations.ts";
import type { Document } from "#core/document/tree.ts";
import { NO_WORK, readWorkState, stateOf, subjectOf, type WorkState } from "#core/document/work-state.ts";
import { pathKey } from "#core/platform/hash.ts";
import type { ProcessId } from "#core/platform/processes.ts";
import type { Project } from "#core/project/project.ts";
import { readSessionRecord } from "#core/session/records.ts";
import { projectState } from "#core/state/store.ts";
import type { Board } from "../board.ts";
import type { Job } from "../job.ts";

/** Who wrote the state that a working tree's document holds. */
export interface Holder {
  /** Absent for a person in a terminal. */
  owner?: ProcessId;
  session?: string;
  /** The time of that generation. */
  at: string;
  /** The job that has a copy, with the marks of both copies as they were written. */
  job?: { id: string; inDocument: string; inFile: string };
  /** What the owner went on from. A session that started beside it was briefed with the same. */
  origin?: WorkState;
  /** It came into a new worktree with its commit. */
  isCopy?: boolean;
}

export function markOfState(state: WorkState | undefined): string {
  return pathKey(JSON.stringify(stateOf(state ?? NO_WORK)));
}

export function copyIn({ id, state }: Job, inDocument: WorkState): Holder["job"] {
  return { id, inDocument: markOfState(inDocument), inFile: markOfState(state) };
}

export function writeHolder(project: Project, holder: Holder): void {
  projectState(project, "holder").write(holder);
}

/** A switch of branches or a new worktree brings another document than the one last saved here. Its log tells whose. */
export function readHolder(board: Board, document: Document | undefined): Holder | undefined {
  if (!document) return undefined;
  const { project } = board;
  const [stored, log] = [projectState<Holder>(project, "holder").read(), readGenerations(document)];
  if (stored && log.some(({ at }) => at === stored.at)) return stored;

  const { at = "", session } = log.at(-1) ?? {};
  const state = board.claims.size > 0 ? readWorkState(document) : NO_WORK;
  const jobs = subjectOf(state) ? [...board.claims.keys()].flatMap((id) => board.find(id) ?? []) : [];
  const job = jobs.find((each) => markOfState(each.state) === markOfState(state));
  return {
    owner: session ? readSessionRecord(project, session).client : undefined,
    session,
    at,
    job: job && copyIn(job, state),
    isCopy: !stored && project.git?.dir !== project.git?.commonDir,
  };
}
