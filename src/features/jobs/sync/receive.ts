// Brings the remote's changes into the board.

import { isAncestor } from "#core/git/history.ts";
import type { Repository } from "#core/git/status.ts";
import { HandoverError, messageOf } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import { redact } from "#core/text/redact.ts";
import { Board } from "#core/work/board.ts";
import type { JobHead, SharedClaim } from "#core/work/job.ts";
import { parseHead } from "#core/work/job-file.ts";
import { filesOfWork } from "#core/work/works.ts";
import { markOfJob } from "./marks.ts";
import { mergeJob } from "./merge-job.ts";
import { changedJobs, claimsAt } from "./ref.ts";
import { rejoin } from "./rejoin.ts";
import { isSameJob } from "./same-job.ts";
import { type Agreed, othersClaims, writeAgreed } from "./state.ts";

export interface Received {
  received: string[];
  /** Changed on both sides. */
  merged: string[];
  /** Ours, whose id the remote has for another job. */
  renamed: { from: string; to: string }[];
  /** Claims of this clone that another got first, or took. */
  lost: (SharedClaim & { id: string })[];
}

/** All is worked out before the first write, so a job that can't be merged changes nothing. */
export function receive(
  caller: Caller & { project: Repository },
  agreed: Agreed,
  commit: string | undefined,
  told: Received,
): Promise<Agreed> {
  const { project } = caller;
  return Board.change(project, async (board) => {
    const from =
      agreed.commit && commit && (await isAncestor(project, agreed.commit, commit)) ? agreed.commit : undefined;
    const [{ changes, unsent }, claims] = await Promise.all([
      from && commit
        ? changedJobs(project.root, from, commit).then((changes) => ({ changes, unsent: { ...agreed.unsent } }))
        : rejoin(board, agreed, commit),
      commit ? claimsAt(project, commit) : {},
    ]);
    const marks = new Map(from ? Object.entries(agreed.marks) : []);
    const texts = new Map<string, string | undefined>();
    const moved = new Map<string, string>();
    for (const { id, base, theirs, isGuess } of changes) {
      if (theirs === undefined) marks.delete(id);
      else marks.set(id, markOfJob(theirs));
      if (theirs === base) continue;
      const own = board.textOf(id);
      const ours = own === undefined || own === base ? own : redact(own);
      if (ours === theirs) continue;
      if (theirs === undefined) {
        if (ours === base && !isGuess) texts.set(id, undefined);
      } else if (own === undefined || ours === undefined || (ours === base && !isGuess)) texts.set(id, theirs);
      else if (!isSameJob(headOf(board, id, ours), headOf(board, id, theirs), base !== undefined && !isGuess)) {
        delete unsent[id];
        const newId = board.newId((other) => texts.has(other));
        moved.set(id, newId);
        texts.set(newId, own).set(id, theirs);
      } else if (ours === base) texts.set(id, theirs);
      else {
        texts.set(id, mergeJob(id, [base && isJob(id, base) ? base : undefined, ours, theirs]));
        told.merged.push(id);
      }
    }

    const waiting =
      moved.size > 0
        ? board
            .list()
            .filter(({ id, after }) => (moved.has(id) || !marks.has(id)) && after.some((other) => moved.has(other)))
        : [];
    for (const [id, text] of texts) board.setText(id, text);
    for (const { id, after } of waiting)
      board.write(moved.get(id) ?? id, { after: after.map((other) => moved.get(other) ?? other) });
    for (const [old, id] of moved) {
      board.setClaim(id, board.claims.get(old));
      board.setClaim(old, undefined);
      for (const [index, file] of filesOfWork(project, old).entries()) {
        const record = file.read();
        if (record) filesOfWork(project, id)[index]?.write({ ...record, id });
        file.remove();
      }
      told.renamed.push({ from: old, to: id });
    }
    const received = changes.flatMap(({ id }) => (texts.has(id) ? id : []));
    told.received.push(...received);
    const lost = yieldClaims(board, claims, agreed.clone);
    told.lost.push(...lost);
    await board.record(
      caller,
      ...received.map((id) => ({
        id,
        kind: "synced",
        text: texts.get(id) === undefined ? "deleted" : "from the remote",
      })),
      ...lost.map((claim) => ({ id: claim.id, kind: "released", text: `claimed by ${claim.by} on ${claim.host}` })),
    );
    const now = {
      ...agreed,
      commit,
      marks: Object.fromEntries(marks),
      claims,
      unsent: Object.keys(unsent).length > 0 ? unsent : undefined,
    };
    writeAgreed(project, now);
    return now;
  });
}

function isJob(id: string, text: string): boolean {
  try {
    return Boolean(parseHead(id, text));
  } catch {
    return false; // Both sides have mended it since.
  }
}

function headOf(board: Board, id: string, text: string): JobHead {
  try {
    return parseHead(id, text);
  } catch (error) {
    throw new HandoverError(
      `Job ${id} has changed on both sides, and one version is no job. ${messageOf(error)} Mend ${board.pathOf(id)}, or move it away to take the remote's. Nothing was changed.`,
    );
  }
}

/** The claim that the remote has is the one that counts. */
function yieldClaims(board: Board, claims: Agreed["claims"], clone: string): Received["lost"] {
  const others = othersClaims(claims, clone);
  if (others.size + board.elsewhere.size > 0) board.setElsewhere(others);
  return [...others].flatMap(([id, theirs]) => {
    const ours = board.claimOn(id);
    if (ours) board.setClaim(id, { ...ours, phase: "released" });
    return ours ? { id, ...theirs } : [];
  });
}
