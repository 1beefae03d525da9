// All that `done` reads before it decides. Nothing here changes anything.

import type { Digest } from "#core/digest/digest.ts";
import { readDocument } from "#core/document/file.ts";
import { type DocumentView, viewDocument } from "#core/document/view.ts";
import { type Contributors, type ForDone, gather } from "#core/entries/contributor.ts";
import { isRepository } from "#core/git/status.ts";
import type { Caller } from "#core/project/caller.ts";
import { liveSessions } from "#core/session/clients.ts";
import { ownDigest } from "#core/session/read.ts";
import { readSessionRecord } from "#core/session/records.ts";
import { workFor } from "#core/work/saving.ts";
import { type Survey, surveyWork } from "#core/work/survey.ts";
import { partOf } from "#core/work/unjudged.ts";
import { isOthersTo, type Work } from "#core/work/work.ts";
import { showing } from "#features/handover/standing.ts";
import { type BranchWork, readBranchWork } from "./branch-work.ts";
import type { DoneOptions } from "./plan.ts";
import { type Finishing, hasSaved, readFinishing } from "./progress.ts";

export interface Situation extends ForDone {
  now: string;
  session?: string;
  digest?: Digest;
  /** The caller's work, and that which the document shows. */
  work: Work;
  shown?: Work;
  /** The work that the branch's WIP commits name, where this clone knows it. */
  named: readonly Work[];
  view?: DocumentView;
  /** The last `done` in this working tree, unless another live session has yet to see it through. */
  stored?: Finishing;
  /** Absent without a repository. */
  branch?: BranchWork;
  /** The caller is a live session with a person in it. */
  isAttended: boolean;
}

export async function readSituation(
  caller: Caller,
  options: DoneOptions,
  contributors: Contributors,
): Promise<Situation> {
  const { project, session } = caller;
  const branch = isRepository(project) ? await readBranchWork({ ...caller, project }, options) : undefined;
  const { survey, ...own } = await readOwnWork(caller);
  const { works, shown, client } = survey;
  const isOthers = isOthersTo(own.work, works.open);
  return {
    ...own,
    ...(await gather(contributors.map((each) => each.toDone?.(caller, own.work, isOthers)))),
    now: new Date().toISOString(),
    session,
    shown,
    named: [...new Set(branch?.line.flatMap((commit) => commit.works ?? []))].flatMap((id) => works.find(id) ?? []),
    branch,
    isAttended: Boolean(client ?? caller.isStamped) && !own.digest?.isScript,
  };
}

export async function readOwnWork(
  caller: Caller,
): Promise<Pick<Situation, "work" | "view" | "digest" | "stored"> & { survey: Survey }> {
  const document = readDocument(caller.project);
  const whole = document && viewDocument(document);
  const [survey, all] = await Promise.all([surveyWork(caller, document), ownDigest(caller)]);
  const last = readFinishing(caller.project);
  const isNeighbours =
    caller.session && last?.session && last.session !== caller.session && liveSessions().has(last.session);
  const stored = isNeighbours && !last.isOver ? undefined : last;
  // What a session did for work that has ended is no work any more.
  const { work: recorded = "", handedOverAt } = caller.session ? readSessionRecord(caller.project, caller.session) : {};
  const digest = all && survey.works.find(recorded)?.status === "done" ? partOf(all, { after: handedOverAt }) : all;
  // A run that was killed after its save may have left the job open.
  const begun =
    stored?.job?.isOpen && !stored.isOver && hasSaved(stored, whole) ? survey.works.find(stored.job.id) : undefined;
  const work = begun?.status === "open" ? begun : workFor(caller, survey, all);
  return { survey, digest, stored, work, view: whole && { ...whole, verify: showing(whole, work, survey).verify } };
}
