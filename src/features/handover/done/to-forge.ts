// `--pr`: push the branch, and open its pull request.

import { readEntries } from "#core/document/entries.ts";
import { readView } from "#core/document/file.ts";
import { parseDocument } from "#core/document/parse.ts";
import type { DocumentView } from "#core/document/view.ts";
import { connect } from "#core/forge/connect.ts";
import type { PullRequest } from "#core/forge/forge.ts";
import { isAncestor } from "#core/git/history.ts";
import { hasConflict, mergeTexts } from "#core/git/merge-text.ts";
import { FETCH_ONE, overNetwork, PUSH_ONE, requireRemote } from "#core/git/remote.ts";
import { git } from "#core/git/run.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import { shellWord } from "#core/shell/word.ts";
import { MINUTE } from "#core/text/units.ts";
import { type BranchWork, trialCommit } from "./fold.ts";
import { mergeInto, requireNoConflict, versionsOf } from "./merge.ts";
import type { DoneOptions, Plan } from "./plan.ts";
import { noteProgress } from "./progress.ts";
import { pullBody } from "./pull-body.ts";
import type { Shipping } from "./route.ts";
import { runVerification } from "./verify.ts";

export interface Pull extends PullRequest {
  remote: string;
  program: string;
  /** Absent in a dry run. */
  url?: string;
  isReused?: boolean;
  /** With `--update`, where the base had moved. `from` is the branch before that merge. */
  updated?: { from?: string };
  /** The forge's merge button would stop at the document. */
  documentConflicts: boolean;
}

export async function toForge(
  plan: Plan,
  work: BranchWork,
  head: string,
  base: string,
  options: DoneOptions,
): Promise<Shipping> {
  const { repository, status } = work;
  const { root } = repository;
  const remote = await requireRemote(repository, "`done --pr`", head);
  const theirs = `refs/remotes/${remote.name}/${base}`;
  if (head === base)
    throw new HandoverError(
      `This is ${base} itself, and a pull request needs a branch. \`git switch -c NAME${status.upstream ? ` && git branch -f ${shellWord(base)} ${shellWord(status.upstream.name)}` : ""}\` moves the work to one.`,
    );
  const forge = await connect(repository, remote);
  const existing = options.dryRun ? undefined : await forge.findPull(head);

  async function describe(view: DocumentView | undefined): Promise<Pull> {
    const [common, ours, inBase] = await versionsOf(repository, "HEAD", theirs);
    const known = await orLog("reading the base's document", () =>
      readEntries(parseDocument(inBase)).map(({ id }) => id),
    );
    const willChange = Boolean(options.dryRun && plan.save && ours && !options.update);
    const documentConflicts =
      Boolean(inBase && inBase !== common) && (willChange || hasConflict(await mergeTexts([common, ours, inBase])));
    const body = pullBody(plan.finishing, view, new Set(known));
    return {
      title: plan.finishing.subject,
      body,
      head,
      base,
      remote: remote.name,
      program: forge.program,
      documentConflicts,
    };
  }

  const fetchBase = () =>
    git(root, [...FETCH_ONE, remote.name, `+refs/heads/${base}:${theirs}`], { ...overNetwork(), timeout: MINUTE });
  if (options.update) await fetchBase();
  const update = options.update &&
    !(await isAncestor(repository, theirs)) && { into: head, from: await git(root, ["rev-parse", theirs]) };
  if (update) await requireNoConflict(repository, await trialCommit(work), update, `${remote.name}/${base}`);

  return {
    preview: async () => ({ pullRequest: { ...(await describe(plan.view)), updated: update ? {} : undefined } }),
    async ship() {
      // If this fails, the warning goes by the last fetch.
      if (!options.update) await fetchBase().catch(() => undefined);
      const moved = update && (await mergeInto(repository, update, `Merge branch '${base}' into ${head}`));
      // What passed was the code before the merge.
      if (moved) noteProgress(repository, plan.finishing, { verified: undefined });
      if (moved && options.verify) plan.finishing.verified = await runVerification(repository, plan);
      const pull = { ...(await describe(readView(repository))), updated: moved ? { from: moved.from } : undefined };
      const tracks = status.upstream ? [] : ["--set-upstream"];
      await git(root, [...PUSH_ONE, ...tracks, remote.name, `refs/heads/${head}:refs/heads/${head}`], {
        ...overNetwork(),
        hooks: true,
        timeout: 30 * MINUTE,
      });
      const url = existing ?? (await forge.openPull(pull));
      return { pullRequest: { ...pull, url, isReused: existing !== undefined } };
    },
  };
}
