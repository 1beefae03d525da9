// What the remote lacks of the board.

import { hostname } from "node:os";
import { tryGit } from "#core/git/run.ts";
import { redact } from "#core/text/redact.ts";
import { oneLine } from "#core/text/text.ts";
import type { Board } from "#core/work/board.ts";
import { parseHead } from "#core/work/job-file.ts";
import { markFiles, markOfJob } from "./marks.ts";
import { type Outgoing, readJobs } from "./ref.ts";
import { type Agreed, othersClaims } from "./state.ts";
import { DELETED, versionsAt, withVersions } from "./versions.ts";

/** Redacted, since a person may have pasted a secret into a file. A file that is no job stays here, and is among the board's problems. */
export async function changesToSend(board: Board, agreed: Agreed, files = markFiles(board)): Promise<Outgoing["jobs"]> {
  const jobs: Outgoing["jobs"] = new Map();
  for (const [id, mark] of files) {
    if (mark === agreed.marks[id]) continue;
    const safe = board.find(id) && redact(board.textOf(id) ?? "");
    if (safe && markOfJob(safe) !== agreed.marks[id]) jobs.set(id, safe);
  }
  for (const id of await restoreOpenJobs(board, agreed, files)) jobs.set(id, undefined);
  return jobs;
}

/** One clone's deleted folder must not empty everyone's board, so only a job that has ended goes for all. Gives those. */
export async function restoreOpenJobs(
  board: Board,
  agreed: Agreed,
  files: { has(id: string): boolean },
): Promise<string[]> {
  const gone = Object.keys(agreed.marks).filter((id) => !files.has(id));
  const texts = agreed.commit ? await readJobs(board.project.root, agreed.commit, gone) : [];
  const ended: string[] = [];
  for (const [index, id] of gone.entries()) {
    const text = texts[index];
    if (text === undefined || hasEnded(id, text) || agreed.unsent?.[id]?.at(-1) === DELETED) ended.push(id);
    else board.setText(id, text);
  }
  return ended;
}

/** The versions of a job whose file stays here wait with it, or the remote's older text would pass for a newer one. */
export async function versionsToSend(board: Board, agreed: Agreed): Promise<Outgoing["versions"]> {
  const ready = Object.entries(agreed.unsent ?? {}).filter(([id]) => !board.problems.has(id));
  if (ready.length === 0) return undefined;
  return withVersions(await versionsAt(board.project.root, agreed.commit), Object.fromEntries(ready));
}

function hasEnded(id: string, text: string): boolean {
  try {
    return parseHead(id, text).status !== "open";
  } catch {
    return false; // It may be of a newer format.
  }
}

/** The other clones' claims as they were, and ours as they are now. No process, folder or session is named. */
export async function claimsToSend(board: Board, agreed: Agreed, taken?: string): Promise<Outgoing["claims"]> {
  const { clone } = agreed;
  const isOpen = (id: string) => (board.find(id)?.status ?? "open") === "open";
  const claims = new Map([...othersClaims(agreed.claims, clone)].filter(([id]) => isOpen(id)));
  let by: string | undefined;
  for (const { job, claim } of board.claimed()) {
    if (claims.has(job.id) && job.id !== taken) continue;
    const known = agreed.claims[job.id];
    if (known?.clone !== clone) by ??= (await tryGit(board.project.root, ["config", "user.name"])) || "somebody";
    claims.set(
      job.id,
      known?.clone === clone ? known : { clone, by: oneLine(by ?? "", 100), host: hostname(), at: claim.at },
    );
  }
  return Object.fromEntries([...claims].sort(([a], [b]) => (a < b ? -1 : 1)));
}
