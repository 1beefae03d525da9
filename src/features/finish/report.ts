import { subjectOf } from "#core/document/work-state.ts";
import type { Commit } from "#core/git/history.ts";
import { WIP_PREFIX } from "#core/git/wip-commit.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import { shellWord } from "#core/shell/word.ts";
import { count, lines, listSome, oneLine, present } from "#core/text/text.ts";
import { caveats, describeLeftOut } from "#features/handover/save-report.ts";
import type { Done } from "./outcome.ts";
import type { Landed } from "./to-base.ts";
import type { Pull } from "./to-forge.ts";
import { showCommand } from "./verify.ts";
import type { Tidied } from "./worktree.ts";

const quoted = (texts: readonly string[]): string =>
  listSome(
    texts.map((text) => `"${oneLine(text, 100)}"`),
    20,
  );
const short = (commit = ""): string => commit.slice(0, 7);
export const nameCommits = (commits: readonly Commit[]): string =>
  listSome(
    commits.map(({ id, subject }) => `${short(id)} "${oneLine(subject.replace(WIP_PREFIX, ""), 50)}"`),
    5,
  );

export function renderDone(done: Done): string {
  const {
    dryRun,
    ended,
    archived,
    subject,
    openTasks,
    openSuppressions,
    verified,
    verifiedWith = [],
    work,
    saved,
    job,
  } = done;
  return lines(
    ended &&
      `${dryRun ? "This would end" : "Ended"} ${quoted([subjectOf(archived) ?? archived.scope ?? subject])}. Its goal, next steps and tasks ${dryRun ? "would go to" : "are in"} the archive, which \`handover recall\` searches.`,
    openTasks.length > 0 && `Tasks that were still open: ${quoted(openTasks)}.`,
    openSuppressions.length > 0 && `Still suppressed, and still in the document: ${quoted(openSuppressions)}.`,
    done.openFindings.length > 0 &&
      lines("Findings of the code review that were still open:", ...done.openFindings.map((text) => `- ${text}`)),
    verified && (dryRun ? `It would stop unless ${showCommand(verified)} passes.` : `${showCommand(verified)} passed.`),
    verifiedWith.length > 0 &&
      `It ${dryRun ? "would run" : "ran"} beside untracked files that the commit lacks: ${listSome(verifiedWith, 10)}.`,
    (ended || done.folded.length + (done.squashed?.length ?? 0) > 0) && describeCommit(done),
    !ended &&
      done.uncommitted.length > 0 &&
      `Not committed, since the work had ended: ${listSome(done.uncommitted, 10)}. With --summary TEXT they make a new commit.`,
    describeHistory(done),
    ...describeLeftOut(work),
    work.warning,
    ...(saved ? caveats(saved) : []),
    dryRun && ended && job?.isOpen && `Job ${job.id} would be done with it.`,
    done.merged && describeMerge(done, done.merged),
    done.worktree && describeWorktree(done, done.worktree),
    done.pullRequest && describePull(done.pullRequest),
    !dryRun && job?.isShared && "`handover sync` tells the other clones.",
    describeUndo(done),
  );
}

function describeCommit({
  dryRun,
  ended,
  subject,
  folded,
  squashed = [],
  work,
  uncommitted,
  pullRequest,
}: Done): string {
  if (work.reason)
    return lines(
      `No commit: ${work.reason}.`,
      work.snapshot && `The work is in snapshot ${work.snapshot}; your branch and index are as they were.`,
      /^a hook|identity|under way|conflicts|detached|index.lock|meanwhile|verified/.test(work.reason) &&
        !dryRun &&
        "Once that is mended, `handover done` makes the commit.",
    );
  const wip = present(
    folded.length > 0 && count(folded.length, "WIP commit"),
    squashed.length > 0 && `${squashed.length} of your own`,
  ).join(" and ");
  const taken = uncommitted.filter((path) => ended && !work.leftOut.some((file) => file.path === path));
  return lines(
    dryRun
      ? `It would make one commit, "${subject}"${wip ? `, in the place of ${wip}: ${nameCommits([...folded, ...squashed])}` : ""}.`
      : `Committed ${count(work.files, "file")} as ${short(work.commit)} "${subject}"${wip ? `, in the place of ${wip}` : ""}${pullRequest ? "." : "; nothing was pushed."}`,
    taken.length > 0 && `It ${dryRun ? "would take" : "took"} from the working tree: ${listSome(taken, 10)}.`,
  );
}

function describeHistory({
  dryRun,
  beneath,
  canSquash,
  doubt,
  alsoOn = [],
  inBase = [],
  pullRequest,
  merged,
}: Done): string {
  const why = doubt ? `since ${doubt}` : "being under your own commits, pushed, or of other work";
  const offer = pullRequest || merged ? "It would offer that, and " : "";
  return lines(
    ...alsoOn.map(
      ({ branch, before }) =>
        `The branch ${branch} also holds commits that ${dryRun ? "would be" : "were"} folded, and is left alone.${before ? ` \`git branch -f ${shellWord(branch)} ${short(before)}\` takes them off it.` : ""}`,
    ),
    beneath.length > 0 &&
      `${count(beneath.length, "WIP commit stays", "WIP commits stay")}, ${why}: ${nameCommits(beneath)}.${pullRequest ? " The pull request shows what these hold, next steps included." : ""}`,
    inBase.length > 0 &&
      `${merged?.base} already holds ${count(inBase.length, "WIP commit")} of this work, and keeps that: ${nameCommits(inBase)}.`,
    canSquash &&
      (dryRun || !offer) &&
      `The whole branch can be one commit, with your subjects in its body. ${offer}\`handover done --squash\` makes it.`,
  );
}

function describeMerge({ dryRun }: Done, { base, from, to }: Landed): string {
  if (dryRun) return `It would merge that into ${base}, with no conflict.`;
  return from === to ? `${base} holds the work already.` : `Merged into ${base}, which is now at ${short(to)}.`;
}

function describeWorktree({ dryRun }: Done, { path, removed, reason }: Tidied): string {
  if (removed) return `${dryRun ? "It would remove" : "Removed"} the job's worktree ${path}.`;
  return `The worktree ${dryRun ? "would stay" : "stays"}, since ${reason}. \`git worktree remove ${shellWord(path)}\` removes it.`;
}

function describePull(pull: Pull): string {
  const { url, isReused, updated, branch, remoteBranch, base, remote, upstream, program, title, body } = pull;
  const pushed = `${branch} to ${remote}${remoteBranch === branch ? "" : ` as ${remoteBranch}`}`;
  const into = upstream ? `${base} of ${upstream}` : base;
  return lines(
    updated && `${url ? "Merged" : "It would merge"} ${updated.base} into ${branch}.`,
    url
      ? `Pushed ${pushed}. ${isReused ? "Its pull request was open already" : `Opened a pull request into ${into}`}: ${url}`
      : `It would push ${pushed}, and open this pull request into ${into} with ${program}, unless one is open:\n\n${`${title}\n\n${body}`.replace(/^(?=.)/gm, "    ")}`,
    pull.documentConflicts &&
      `${DOCUMENT_PATH} would conflict with ${base} there, since a forge runs no merge driver. \`handover done --pr --update\` mends that.`,
  );
}

function describeUndo({ undo, merged, worktree, pullRequest, job, ended }: Done): string {
  const { base = "", from, to, checkout } = merged ?? {};
  const back = checkout
    ? `git -C ${shellWord(checkout)} reset --keep ${short(from)}`
    : `git branch -f ${shellWord(base)} ${short(from)}`;
  return lines(
    from !== to && `To undo the merge: \`${back}\`.`,
    pullRequest?.updated?.from && `To undo the merge: \`git reset --keep ${short(pullRequest.updated.from)}\`.`,
    undo &&
      !worktree?.removed &&
      `To undo ${pullRequest ? `${pullRequest.updated ? "the rest" : "it"} in this clone` : from === to ? "it" : "the rest"}: \`${undo}\`${job?.isOpen && ended ? `, and \`handover job edit ${job.id} --reopen\`` : ""}.`,
  );
}
