// What `done` is to do, as a pure function of what it has read.

import { substanceOf } from "#core/digest/substance.ts";
import { isOpen, uniteTasks } from "#core/document/tasks.ts";
import type { WorkState } from "#core/document/view.ts";
import { stateOf, subjectOf } from "#core/document/work-state.ts";
import { WIP_PREFIX } from "#core/git/wip-commit.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { redact } from "#core/text/redact.ts";
import { oneLine, present, printable } from "#core/text/text.ts";
import { isWritten, newWork, titleOf } from "#core/work/work.ts";
import type { BranchWork } from "./branch-work.ts";
import { foldable } from "./fold.ts";
import { type OwnerOf, owners } from "./owners.ts";
import { type Finishing, hasSaved } from "./progress.ts";
import type { Situation } from "./situation.ts";

export interface DoneOptions {
  summary?: string;
  pr?: boolean;
  merge?: boolean;
  /** With `pr`: merge the base into the branch first. */
  update?: boolean;
  /** Make the whole branch one commit. If it is left out, a person may be asked. */
  squash?: boolean;
  base?: string;
  verify?: boolean;
  dryRun?: boolean;
}

export interface Plan extends Pick<Situation, "work" | "view" | "branch" | "isAttended"> {
  finishing: Finishing;
  /** What is still to do for the document. Without `save`, the work has ended before. */
  archive?: WorkState;
  save: boolean;
  /** Whether the working tree is committed. Otherwise the branch is only squashed, pushed or merged. */
  commits: boolean;
  ownerOf: OwnerOf;
}

export function planDone(situation: Situation, options: DoneOptions): Plan {
  const { stored, view, session, work, job, branch } = situation;
  const summary = options.summary?.trim() || undefined;
  const hasState = Boolean(subjectOf(work.state) ?? work.state.scope ?? job?.isOpen);
  // A session's earlier work comes back when its job ends, and must not end by the second run.
  if (stored && isUnfinished(stored, branch) && hasSaved(stored, view) && (!hasState || stored.session === session))
    return goOn(situation, stored, summary);
  const isShipping = Boolean(options.pr || options.merge || options.squash);
  return isShipping && cameByMerge(situation)
    ? begin({ ...situation, work: newWork(stored?.work ?? "", ""), job: undefined }, summary, isShipping, true)
    : begin(situation, summary, isShipping);
}

/** On its own branch, or on one that was made for the commit which a hook refused there. */
function isUnfinished({ isOver, branch: name, before, commit }: Finishing, branch?: BranchWork): boolean {
  const { status } = branch ?? {};
  const isItsTip = status?.head !== undefined && status.head === (commit ?? before?.head);
  return !isOver && (name === status?.branch || isItsTip);
}

/** After this branch's work has ended, a merge from the base may have put the base's work into the document. */
function cameByMerge({ stored, branch, work, shown }: Situation): boolean {
  const name = branch?.status.branch;
  const isBases = shown?.status === "open" && (shown.isForeign || shown.place?.branch !== name);
  return Boolean(stored && stored.branch === name && isBases && (work === shown || !isWritten(work)));
}

function goOn(situation: Situation, stored: Finishing, summary?: string): Plan {
  const { work, view, branch, isAttended, job, verdicts, named } = situation;
  const subject = summary ? subjectLine(summary) : stored.subject;
  return {
    finishing: { ...stored, branch: branch?.status.branch, subject, verified: stillVerified(stored, branch), verdicts },
    save: Boolean(job?.isOpen && job.id === stored.job?.id),
    commits: true,
    ownerOf: owners(present(stored.work, stored.commit, ...(stored.made ?? [])), named),
    work,
    view,
    branch,
    isAttended,
  };
}

function begin(situation: Situation, summary: string | undefined, isShipping: boolean, keepsDocument = false): Plan {
  const { now, session, digest, work, shown, named, view, stored, branch, isAttended, job, verdicts, findings } =
    situation;
  const state = stateOf(work.state);
  const hasChanged = !keepsDocument && digest && substanceOf(digest) === "changed";
  if (work.isForeign && !hasChanged && subjectOf(state))
    throw new HandoverError(
      `"${titleOf(work)}" came with the repository, and may be somebody else's. To end it here, first run \`handover takeover ${work.id}\`. Nothing was changed.`,
    );
  const hasState = Boolean(subjectOf(state) ?? state.scope ?? job?.isOpen);
  const earlier = stored?.branch === branch?.status.branch && !hasState ? stored : undefined;
  const uncommitted = stored && isUnfinished(stored, branch) && !stored.commit && stored.work;
  const own = present(work.id, earlier?.work, uncommitted);
  const wip = branch ? foldable(branch, owners(own, named)) : [];
  const hasChanges = Boolean(branch && branch.files.length + wip.length > 0);
  // Work that was never handed over ends too, so that the next session is not told to go on with it.
  const unsaved = work.unsaved.length > 0 ? work.title : hasChanged ? digest.title : undefined;
  const archived = subjectOf(state) ? state : { ...state, goal: unsaved };
  const commits = Boolean(
    hasState ||
      unsaved ||
      ((shown?.status !== "open" || shown === work) && wip.length > 0) ||
      (isShipping && hasChanges && (summary || !earlier?.isOver)),
  );
  if (!commits && !isShipping)
    throw new HandoverError(
      "There is no work to end: no goal, next step or task of yours is open. Nothing was changed.",
    );

  const save = commits && !keepsDocument;
  const lastWip = wip[0]?.subject.split(WIP_PREFIX).at(-1);
  const name =
    summary ?? subjectOf(archived) ?? lastWip ?? earlier?.subject ?? (save ? archived.scope : branch?.line[0]?.subject);
  if (!name)
    throw new HandoverError("The work has no goal to name its commit. Give --summary TEXT; nothing was changed.");
  const tasks = uniteTasks([...archived.tasks, ...(digest?.finishedTasks ?? []), ...(digest?.openTasks ?? [])]);
  const finishing: Finishing = {
    at: !save && earlier ? earlier.at : now,
    session,
    branch: branch?.status.branch,
    work: earlier?.work && !isWritten(work) ? earlier.work : work.id,
    subject: subjectLine(name),
    summary,
    archived: save || !earlier ? archived : earlier.archived,
    openTasks: save ? tasks.filter(isOpen).map((task) => task.subject) : [],
    job: job ?? (earlier?.job && { ...earlier.job, isOpen: false }),
    verdicts,
    findings,
    verified: commits ? undefined : earlier && stillVerified(earlier, branch),
    commit: commits ? undefined : earlier?.commit,
    replaces: commits ? undefined : earlier?.replaces,
    isOver: !commits,
  };
  const archive = save ? { ...archived, tasks } : undefined;
  // Where the branch is only sent, the work that has ended on it is its own.
  const ended = named.filter(
    ({ status, place }) => !commits && status === "done" && place?.branch === finishing.branch,
  );
  const ownerOf = owners([...own, ...ended.map(({ id }) => id)], named);
  return { finishing, archive, save, commits, ownerOf, work, view, branch, isAttended };
}

function stillVerified({ verified, commit, isOver }: Finishing, branch?: BranchWork): string | undefined {
  return commit === branch?.status.head && (isOver || !branch?.uncommitted.length) ? verified : undefined;
}

/** It must not pass for a WIP commit's, or the next `done` would fold it. */
function subjectLine(text: string): string {
  return oneLine(printable(redact(text)), 200).replace(WIP_PREFIX, "");
}
