// The one commit. The branch holds all of the work at every moment.

import { readDocument, withDocumentLock } from "#core/document/file.ts";
import { viewDocument } from "#core/document/view.ts";
import { Moved, requireUnmoved } from "#core/git/branch.ts";
import { commitSelection, type NewCommit } from "#core/git/commit.ts";
import { changedPaths } from "#core/git/objects.ts";
import { pathsOf } from "#core/git/status.ts";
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
export function commitWork(
  caller: Caller,
  plan: Plan,
  branch: BranchWork,
  { replaced, parents, squashed }: Settled,
  verified?: string,
): Promise<KeptWork> {
  const { repository, status } = branch;
  const { finishing } = plan;
  const subjects = squashed.filter((commit) => commit.parents.length < 2).map(({ subject }) => `- ${subject}`);
  const body = lines(finishing.body, ...subjects.reverse().filter((line) => line !== `- ${finishing.subject}`));
  const [only, second] = replaced;
  const isFinal = only && !second && !only.works && only.parents.length < 2 && only.subject.includes(finishing.subject);
  const commit: NewCommit = {
    on: status,
    message: present(finishing.subject, body).join("\n\n"),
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
    noteProgress(repository, finishing, { commit: id, body: body || undefined });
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
