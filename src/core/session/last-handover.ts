import type { Digest } from "#core/digest/digest.ts";
import { readGenerations } from "#core/document/generations.ts";
import type { Document } from "#core/document/tree.ts";
import { commitAt, isAncestor, listCommits, wipCommitAfter } from "#core/git/history.ts";
import { resolveCommit } from "#core/git/run.ts";
import type { Repository } from "#core/git/status.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import { present } from "#core/text/text.ts";
import { readSessionRecord } from "./records.ts";

/** The commit that holds the last generation's work, or else the one at which the session began. */
export async function lastHandoverPoint(
  repository: Repository,
  { document, session, digest }: { document?: Document; session?: string; digest?: Digest },
): Promise<string | undefined> {
  const last = document && readGenerations(document).at(-1);
  const since = `--since=@${Math.floor(Date.parse(last?.at ?? "") / 1000)} +0000`;
  const ending =
    last?.ends &&
    (
      await listCommits(repository, [
        since,
        "--first-parent",
        "--ignore-missing",
        "HEAD",
        "--not",
        ...present(last.head),
        "--",
      ])
    ).at(-1);
  if (ending) return ending.id;
  if (last?.head && (await isAncestor(repository, last.head)))
    return (await wipCommitAfter(repository, last.head)) ?? last.head;
  // A rebase or a squash took that commit away. The one that carries the document stands in for it.
  const carrier = last?.at && (await commitAt(repository, ["HEAD", "--", DOCUMENT_PATH]));
  if (carrier) return carrier;
  const start = session && readSessionRecord(repository, session).head;
  if (start && (await isAncestor(repository, start))) return start;
  const began = Date.parse(digest?.startedAt ?? "");
  const before = began > 0 && (await commitAt(repository, [`--before=@${Math.floor(began / 1000)} +0000`, "HEAD"]));
  return before || resolveCommit(repository.root, "HEAD");
}
