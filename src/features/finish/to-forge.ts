// `--pr`: push the commit, and open its pull request.

import { readEntries } from "#core/document/entries.ts";
import { readView } from "#core/document/file.ts";
import { parseDocument } from "#core/document/parse.ts";
import { viewDocument } from "#core/document/view.ts";
import { headLabel } from "#core/forge/forge.ts";
import { readTemplate } from "#core/forge/template.ts";
import { isAncestor } from "#core/git/history.ts";
import { hasConflict, mergeTexts } from "#core/git/merge-text.ts";
import { FETCH_ONE, overNetwork, withoutPassword } from "#core/git/remote.ts";
import { git, resolveCommit } from "#core/git/run.ts";
import type { Repository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import { loadSettings } from "#core/project/settings.ts";
import { present } from "#core/text/text.ts";
import { MINUTE } from "#core/text/units.ts";
import { type BranchWork, trialCommit } from "./branch-work.ts";
import type { Destination } from "./destination.ts";
import { type Merge, mergeInto, requireNoConflict, versionsOf } from "./merge.ts";
import type { DoneOptions, Plan } from "./plan.ts";
import { noteProgress } from "./progress.ts";
import { pullBody } from "./pull-body.ts";
import { pushCommit, remoteTip, requirePushable } from "./push.ts";
import type { Shipping } from "./route.ts";
import { verifyCommit } from "./verify.ts";

export interface Pull {
  title: string;
  body: string;
  /** As the forge names it: from a fork, with its owner. */
  head: string;
  base: string;
  /** The branch's name in this clone, and on `remote`. */
  branch: string;
  remoteBranch: string;
  remote: string;
  /** From a fork: the repository that the pull request is on. */
  upstream?: string;
  program: string;
  /** Absent in a dry run. */
  url?: string;
  isReused?: boolean;
  /** With `--update`, where the base had moved. `from` is the branch before that merge. */
  updated?: { base: string; from?: string };
  /** The forge's merge button would stop at the document. */
  documentConflicts: boolean;
}

export async function toForge(
  plan: Plan,
  work: BranchWork,
  destination: Destination,
  options: DoneOptions,
): Promise<Shipping> {
  const { repository, status } = work;
  const { branch, push, connection, base, baseRef, baseName, hasRemote } = destination;
  const { forge, upstream } = connection;
  const branches = { fork: upstream.fork, head: push.branch, base };
  if (status.head) await requirePushable(repository, status.head, push);
  if (!options.dryRun && (await remoteTip(repository, upstream.remote.name, base)) === "")
    throw new HandoverError(`There is no ${baseName} to open a pull request into. --base NAME gives another base.`);
  const existing = options.dryRun ? undefined : await connection.findPull(branches);
  const issue = await connection.ownIssue(plan.finishing.job?.issue ?? "");

  const fetchBase = () =>
    git(
      repository.root,
      [...FETCH_ONE, "--no-write-fetch-head", upstream.remote.name, `+refs/heads/${base}:${baseRef}`],
      {
        ...overNetwork(),
        timeout: MINUTE,
      },
    );
  // If this fails, what is told goes by the last fetch.
  const tryFetchBase = () => orLog("fetching the base", fetchBase);
  // Which commits would travel is judged by this ref, and a fork's clone may have none, or an old one.
  const needsBaseNow =
    !hasRemote || (upstream.isForked && !(options.dryRun && (await resolveCommit(repository.root, baseRef))));
  if (options.update) await fetchBase();
  else if (needsBaseNow) await tryFetchBase();

  const update = options.update && (await planUpdate(work, destination));

  async function describe(commit: string | undefined): Promise<Pull> {
    const [common, ours, inBase] = commit ? await versionsOf(repository, commit, baseRef) : ["", "", ""];
    const known = await orLog("reading the base's document", () =>
      readEntries(parseDocument(inBase)).map(({ id }) => id),
    );
    const willChange = Boolean(options.dryRun && plan.save && ours && !options.update);
    const documentConflicts =
      Boolean(inBase && inBase !== common) && (willChange || hasConflict(await mergeTexts([common, ours, inBase])));
    const view = options.dryRun ? plan.view : (shippedView(repository, ours) ?? plan.view);
    const template = await readTemplate(repository, forge, present(baseRef, commit));
    return {
      title: plan.finishing.subject,
      body: pullBody({ finishing: plan.finishing, view, known: new Set(known), issue, template }, forge.takesBody),
      head: headLabel(branches),
      base,
      branch,
      remoteBranch: push.branch,
      remote: withoutPassword(push.remote.name),
      upstream: upstream.isForked ? (upstream.name ?? upstream.remote.name) : undefined,
      program: forge.program,
      documentConflicts,
    };
  }

  return {
    preview: async () => ({
      pullRequest: { ...(await describe(status.head)), updated: update ? { base: baseName } : undefined },
    }),
    async ship(commit) {
      if (!options.update && !needsBaseNow) await tryFetchBase();
      const message = `Merge branch '${base}' into ${branch}`;
      const merged = update && (await mergeInto(repository, { ...update, at: commit }, message)).to;
      // What passed was the code before the merge.
      if (merged) noteProgress(repository, plan.finishing, { verified: undefined });
      if (merged && options.verify) plan.finishing.verified = await verifyCommit(plan, work, merged);
      const shipped = merged || commit;
      const pull = { ...(await describe(shipped)), updated: merged ? { base: baseName, from: commit } : undefined };
      await pushCommit(repository, shipped, branch, push);
      const url = existing ?? (await connection.openPull({ ...branches, title: pull.title, body: pull.body }));
      return { pullRequest: { ...pull, url, isReused: existing !== undefined } };
    },
  };
}

/** The merge of the base into the branch, unless the branch has all of the base. */
async function planUpdate(
  work: BranchWork,
  { branch, baseRef, baseName, hasRemote }: Destination,
): Promise<Merge | undefined> {
  const { repository, status } = work;
  const from = await git(repository.root, ["rev-parse", baseRef]);
  if (status.head && (await isAncestor(repository, from, status.head))) return undefined;
  const merge = { into: branch, from };
  await requireNoConflict(repository, await trialCommit(work), merge, hasRemote ? baseName : baseRef);
  return merge;
}

/** The document in the commit. A local one is in no commit, and is the same on every branch. */
function shippedView(repository: Repository, committed: string) {
  if (loadSettings(repository).settings.document === "local") return readView(repository);
  return committed ? viewDocument(parseDocument(committed)) : undefined;
}
