import { plainItems } from "#core/document/describe.ts";
import type { Contributor } from "#core/entries/contributor.ts";
import { present } from "#core/text/text.ts";
import { Board } from "#core/work/board.ts";
import { byUrgency, label } from "#core/work/job.ts";
import { jobOfWorktree, placeOf } from "#core/work/job-place.ts";
import { needsClaim } from "#core/work/work.ts";
import { requirePasses } from "./claims.ts";
import { jobParts } from "./report.ts";
import { hasSynced } from "./sync/state.ts";

export const OPEN_JOBS: Contributor = {
  toWork({ board }, work) {
    // A state that was only put aside is the session's own goal again, and no job to it.
    const job = work?.holder?.isCaller && (needsClaim(work) || work.job?.notes.length) ? work.job : undefined;
    const title = "Open jobs (the job tool claims one, if the user wants that)";
    const items = plainItems(describeReady(board));
    return { job: job && jobParts(board.project, job), others: [{ title, items, floor: 160, keep: 3, drop: "last" }] };
  },
};

/** A session's start waits for this, so of a larger board it reads only the jobs that somebody left. */
const MAX_READ = 100;
const MAX_NAMED = 5;

function describeReady(board: Board): string[] {
  const ids = board.ids();
  const isLarge = ids.length > MAX_READ;
  const jobs = (isLarge ? [...board.claims.keys()].slice(-MAX_READ) : ids).flatMap((id) => board.find(id) ?? []);
  const ready = jobs.sort(byUrgency).filter((job) => board.listed(job).ready);
  return present(
    ...ready.slice(0, MAX_NAMED).map((job) => `Job ${label(job)}${board.claims.has(job.id) ? ", begun and left" : ""}`),
    isLarge
      ? `The board has ${ids.length} jobs, and the job tool lists those that are ready.`
      : ready.length > MAX_NAMED && `And ${ready.length - MAX_NAMED} more.`,
  );
}

export const ENDING_JOB: Contributor = {
  toDone({ project }, work) {
    const job = work.job ?? new Board(project).find(jobOfWorktree(project) ?? "");
    if (!job) return {};
    const { id, base, issue } = job;
    const { worktree } = placeOf(project, id);
    return { job: { id, isOpen: job === work.job, base, issue, worktree, isShared: hasSynced(project) } };
  },
  async beforeDone(caller, { job }) {
    if (job) await Board.change(caller.project, (board) => requirePasses(board, caller, job));
  },
};
