// The one commit. The branch holds all of the work at every moment.

import { readDocument, withDocumentLock } from "#core/document/file.ts";
import { viewDocument } from "#core/document/view.ts";
import { Moved, requireUnmoved } from "#core/git/branch.ts";
import { commitSelection, type NewCommit } from "#core/git/commit.ts";
import { type Commit, isWip } from "#core/git/history.ts";
import { changedPaths } from "#core/git/objects.ts";
import { git, splitNul, tryGit } from "#core/git/run.ts";
import { pathsOf, type Repository } from "#core/git/status.ts";
import type { Caller } from "#core/project/caller.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { lines, listSome, present } from "#core/text/text.ts";
import { type KeptWork, keepWork, keptNothing, NOTHING_TO_COMMIT } from "#features/handover/commit/keep-work.ts";
import { neighboursWork } from "#features/handover/save.ts";
import type { BranchWork } from "./branch-work.ts";
import type { Plan } from "./plan.ts";
import { hasSaved, noteProgress } from "./progress.ts";
import type { Settled } from "./settle.ts";
import { changesBetween } from "./verify.ts";

/** `verified` is a commit with the files that passed. */
export async function commitWork(
  caller: Caller,
  plan: Plan,
  branch: BranchWork,
  { replaced, parents }: Settled,
  verified?: string,
): Promise<KeptWork> {
  const { repository, status } = branch;
  const { finishing } = plan;
  const body = await bodyFor(
    repository,
    replaced.filter((commit) => !isWip(commit) && commit.parents.length < 2),
    finishing.subject,
  );
  const [only, second] = replaced;
  const isFinal = only && !second && !only.works && only.parents.length < 2 && only.subject.includes(finishing.subject);
  const commit: NewCommit = {
    on: status,
    message: present(finishing.subject, ...body).join("\n\n"),
    parents,
    evenEmpty: replaced.length > 0 && !isFinal,
    async approve(made) {
      await requireUnmoved(repository, status);
      const document = readDocument(repository);
      if (plan.save && !hasSaved(finishing, document && viewDocument(document)))
        throw new Moved(`Git or an editor has put back an earlier ${DOCUMENT_PATH} meanwhile.`);
      const changed = verified ? await changesBetween(repository, verified, made) : [];
      if (changed.length > 0)
        throw new Moved(`The commit would differ from what was verified, in ${listSome(changed, 10)}.`);
      noteProgress(repository, finishing, { made: [...(finishing.made ?? []), made] });
    },
  };

  return withDocumentLock(repository, async () => {
    const work = plan.commits
      ? await keepWork(repository, loadSettings(repository), {
          summary: finishing.subject,
          include: [],
          commit,
          isFinal: true,
          ...(await neighboursWork(caller)),
        })
      : await commitHistory(branch, commit);
    // A run that was cut short may have made it.
    const id = work.commit ?? (isFinal && work.reason === NOTHING_TO_COMMIT ? only.id : undefined);
    if (!id) return work;
    noteProgress(repository, finishing, { commit: id, replaces: finishing.replaces ?? (parents && status.head) });
    const files = await changedPaths(repository.root, parents ? parents[0] : status.head, id);
    return { ...work, commit: id, reason: undefined, files: files.length };
  });
}

/** Once the work has ended, a squash takes nothing from the working tree. */
async function commitHistory({ repository, status }: BranchWork, commit: NewCommit): Promise<KeptWork> {
  const leftOut = pathsOf(status.dirty).map((path) => ({ path, reason: "the work had ended" }));
  const id = commit.evenEmpty
    ? await commitSelection(repository, status, { included: [], leftOut }, commit)
    : undefined;
  return id ? { commit: id, files: 0, leftOut: [] } : keptNothing(NOTHING_TO_COMMIT);
}

/** The subjects of the commits that are squashed, with those that an earlier squash listed, and their other authors. */
async function bodyFor({ root }: Repository, commits: readonly Commit[], subject: string): Promise<string[]> {
  if (commits.length === 0) return [];
  const ids = commits.map(({ id }) => id).reverse();
  const log = await git(root, [
    "log",
    "-z",
    "--no-walk=unsorted",
    "--no-show-signature",
    "--format=%an <%ae>%n- %s%n%b",
    ...ids,
    "--",
  ]);
  const own = (await tryGit(root, ["var", "GIT_AUTHOR_IDENT"])) ?? "";
  const [subjects, authors] = [new Set<string>(), new Set<string>()];
  for (const [author = "", ...rows] of splitNul(log).map((entry) => entry.split("\n"))) {
    for (const row of rows.filter((each) => each.startsWith("- ") && each !== `- ${subject}`)) subjects.add(row);
    for (const row of [`${CO_AUTHOR}${author}`, ...rows])
      if (row.toLowerCase().startsWith(CO_AUTHOR.toLowerCase()) && !own.includes(row.slice(row.indexOf("<"))))
        authors.add(row);
  }
  return [lines(...subjects), lines(...authors)];
}

const CO_AUTHOR = "Co-authored-by: ";
