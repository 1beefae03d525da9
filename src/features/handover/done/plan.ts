// What `done` is going to do. Working that out changes nothing, so a dry run is this alone.

import { substanceOf } from "#core/digest/substance.ts";
import { readDocument } from "#core/document/file.ts";
import { isOpen, uniteTasks } from "#core/document/tasks.ts";
import { type DocumentView, viewDocument, type WorkState } from "#core/document/view.ts";
import { stateOf, subjectOf } from "#core/document/work-state.ts";
import { type Contributors, gather } from "#core/entries/contributor.ts";
import { isWip } from "#core/git/history.ts";
import { isRepository } from "#core/git/status.ts";
import { WIP_PREFIX } from "#core/git/wip-commit.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import { ownDigest } from "#core/session/read.ts";
import { redact } from "#core/text/redact.ts";
import { oneLine, printable } from "#core/text/text.ts";
import { workFor } from "#core/work/saving.ts";
import { surveyWork } from "#core/work/survey.ts";
import { isOthersTo, titleOf, type Work } from "#core/work/work.ts";
import { showing } from "../standing.ts";
import { type BranchWork, readBranchWork } from "./fold.ts";
import { type Finishing, hasSaved, readFinishing } from "./progress.ts";

export interface DoneOptions {
  summary?: string;
  pr?: boolean;
  merge?: boolean;
  /** With `pr`: merge the base into the branch first. */
  update?: boolean;
  base?: string;
  verify?: boolean;
  dryRun?: boolean;
}

export interface Plan {
  finishing: Finishing;
  /** What is still to do for the document. Without `save`, the work has ended before. */
  archive?: WorkState;
  save: boolean;
  work: Work;
  view?: DocumentView;
  /** Absent without a repository. */
  branch?: BranchWork;
}

export async function planDone(caller: Caller, options: DoneOptions, contributors: Contributors): Promise<Plan> {
  const { project, session } = caller;
  const document = readDocument(project);
  const whole = document && viewDocument(document);
  const [survey, digest] = await Promise.all([surveyWork(caller, document), ownDigest(caller)]);
  const stored = readFinishing(project);
  // A run that was killed after its save may have left the job open.
  const begun =
    stored?.job?.isOpen && !stored.isOver && hasSaved(stored, whole) ? survey.works.find(stored.job.id) : undefined;
  const work = begun?.status === "open" ? begun : workFor(caller, survey, digest);
  const [state, isOthers] = [stateOf(work.state), isOthersTo(work, survey.works.open)];
  const hasChanged = digest && substanceOf(digest) === "changed";
  if (work.isForeign && !hasChanged && subjectOf(state))
    throw new HandoverError(
      `"${titleOf(work)}" came with the repository, and may be somebody else's. To end it here, first run \`handover takeover ${work.id}\`. Nothing was changed.`,
    );
  const { job, verdicts, findings } = await gather(contributors.map((each) => each.toDone?.(caller, work, isOthers)));
  const view = whole && { ...whole, verify: showing(whole, work, survey).verify };
  const branch = isRepository(project) ? await readBranchWork({ ...caller, project }, stored) : undefined;
  const summary = options.summary?.trim() || undefined;
  const hasState = Boolean(subjectOf(state) ?? state.scope ?? job?.isOpen);

  // A session's earlier work comes back when its job ends, and must not end by the second run.
  if (stored && !stored.isOver && hasSaved(stored, view) && (!hasState || stored.session === session)) {
    const verified = branch?.uncommitted.length ? undefined : stored.verified;
    const finishing = { ...stored, subject: summary ? subjectLine(summary) : stored.subject, verified, verdicts };
    return { finishing, save: Boolean(job?.isOpen && job.id === stored.job?.id), work, view, branch };
  }

  const earlier = stored?.branch === branch?.status.branch && !hasState ? stored : undefined;
  const hasChanges = Boolean(branch && branch.files.length + branch.folded.length > 0);
  const isAsLeft = earlier?.isOver && earlier.session === session && hasSaved(earlier, view) && !hasChanges;
  // Work that was never handed over ends too, so that the next session is not told to go on with it.
  const unsaved = work.unsaved.length > 0 ? work.title : !isAsLeft && hasChanged ? digest.title : undefined;
  const archived = subjectOf(state) ? state : { ...state, goal: unsaved };
  const isShipping = options.pr || options.merge;
  const save = Boolean(
    hasState ||
      unsaved ||
      ((survey.shown?.status !== "open" || survey.shown === work) && branch?.folded.length) ||
      (isShipping && hasChanges && (summary || !earlier?.isOver)),
  );
  if (!save && !isShipping)
    throw new HandoverError(
      "There is no work to end: no goal, next step or task of yours is open. Nothing was changed.",
    );

  const lastWip = branch?.folded.find(isWip)?.subject.slice(WIP_PREFIX.length);
  const named =
    summary ?? subjectOf(archived) ?? lastWip ?? earlier?.subject ?? (save ? archived.scope : branch?.tip?.subject);
  if (!named)
    throw new HandoverError("The work has no goal to name its commit. Give --summary TEXT; nothing was changed.");
  const tasks = uniteTasks([...archived.tasks, ...(digest?.finishedTasks ?? []), ...(digest?.openTasks ?? [])]);
  const finishing: Finishing = {
    at: !save && earlier ? earlier.at : new Date().toISOString(),
    session,
    branch: branch?.status.branch,
    subject: subjectLine(named),
    summary,
    archived: save || !earlier ? archived : earlier.archived,
    openTasks: save ? tasks.filter(isOpen).map((task) => task.subject) : [],
    job: job ?? earlier?.job,
    verdicts,
    findings,
    verified: !save && earlier?.commit === branch?.status.head ? earlier?.verified : undefined,
    commit: save ? undefined : earlier?.commit,
    isOver: !save,
  };
  return { finishing, archive: save ? { ...archived, tasks } : undefined, save, work, view, branch };
}

/** It must not pass for a WIP commit's, or the next `done` would fold it. */
function subjectLine(text: string): string {
  return oneLine(printable(redact(text)), 200).replace(WIP_PREFIX, "");
}
