import { setTimeout as sleep } from "node:timers/promises";
import { findRemote, requireRemote } from "#core/git/remote.ts";
import { requireRepository } from "#core/git/status.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Caller } from "#core/project/caller.ts";
import { SECOND } from "#core/text/units.ts";
import { Board } from "#core/work/board.ts";
import { markFiles, markOfJob } from "./marks.ts";
import { type Received, receive } from "./receive.ts";
import { BOARD_REF, commitBoard, fetchBoard, type Outgoing, pushBoard } from "./ref.ts";
import { changesToSend, claimsToSend, versionsToSend } from "./send.ts";
import { type Agreed, othersClaims, readAgreed, withSyncLock, writeAgreed } from "./state.ts";

export interface Synced extends Received {
  remote: string;
  sent: string[];
  /** Whether this clone's claims were news to the remote. */
  sentClaims: boolean;
  problems: string[];
}

/** Each lost race means that another clone got through, so this many can sync at one moment. */
const MAX_ATTEMPTS = 100;
/** A remote that has not moved has refused, unless another push had the ref locked. */
const MAX_REFUSALS = 5;

/**
 * Exchanges the board with the remote. `step` runs on the board as the remote has it, and what it changes goes
 * out in the same push. If another clone gets there first, it runs again.
 */
export async function syncBoard(caller: Caller, step?: () => Promise<{ taken?: string }>): Promise<Synced> {
  const project = requireRepository(caller.project, "`sync`");
  const finding = findRemote(project);
  return withSyncLock(project, async () => {
    // While git answers.
    const files = markFiles(new Board(project));
    const remote = (await finding) ?? (await requireRemote(project, "`sync`"));
    const told: Synced = {
      remote: remote.name,
      received: [],
      merged: [],
      renamed: [],
      lost: [],
      sent: [],
      sentClaims: false,
      problems: [],
    };
    let agreed = readAgreed(project, remote.url);
    let isFetched = false;
    async function catchUp(): Promise<boolean> {
      const commit = await fetchBoard(project, remote);
      const hasMoved = commit !== agreed.commit;
      if (hasMoved) agreed = await receive({ ...caller, project }, agreed, commit, told);
      isFetched = true;
      return hasMoved;
    }

    // A push that is taken shows that the remote had nothing new, which spares the fetch.
    if (step || !agreed.commit) await catchUp();
    for (let [attempt, refusals] = [0, 0]; attempt < MAX_ATTEMPTS; attempt++) {
      const { taken } = (await step?.()) ?? {};
      const board = new Board(project);
      const outgoing = {
        jobs: await changesToSend(board, agreed, isFetched ? undefined : files),
        claims: await claimsToSend(board, agreed, taken),
        versions: await versionsToSend(board, agreed),
      };
      told.problems = [...board.problems.values()];
      const hasClaims = JSON.stringify(outgoing.claims) !== JSON.stringify(agreed.claims);
      if (outgoing.jobs.size === 0 && !hasClaims && !outgoing.versions) {
        if (isFetched || !(await catchUp())) return told;
        // What came in leaves nothing to send, unless the remote's board was made anew.
        const isLacking =
          agreed.unsent ||
          told.merged.length + told.renamed.length > 0 ||
          board.claimed().some(({ job }) => !agreed.claims[job.id]) ||
          [...files.keys()].some((id) => !agreed.marks[id]);
        if (isLacking) continue;
        return told;
      }
      const commit = await commitBoard(project, agreed.commit, outgoing, agreed.clone).catch((error) => {
        // The agreed commit may have been pruned, together with the ref.
        if (isFetched) throw error;
      });
      const complaint = commit ? await pushBoard(project, remote, commit, agreed.commit) : "";
      if (commit && complaint === undefined) {
        await settle(board, agreed, commit, outgoing);
        return { ...told, sent: [...outgoing.jobs.keys()], sentClaims: hasClaims };
      }
      if (attempt > 0) await sleep(Math.random() * Math.min(attempt * 50, SECOND));
      if (
        !(await catchUp()) &&
        commit &&
        (!/lock|failed to update ref/i.test(complaint ?? "") || ++refusals === MAX_REFUSALS)
      )
        throw new HandoverError(
          `${remote.name} refused ${BOARD_REF}. It takes the right to push, and a host that accepts refs other than branches. Your changes stay here for the next sync.\n${complaint}`,
        );
    }
    throw new HandoverError(
      `Other clones got to ${remote.name} first ${MAX_ATTEMPTS} times. Your changes stay here; try again.`,
    );
  });
}

async function settle(
  { project, elsewhere, problems }: Board,
  agreed: Agreed,
  commit: string,
  { jobs, claims }: Outgoing,
): Promise<void> {
  const others = othersClaims(claims, agreed.clone);
  if (others.size !== elsewhere.size) await Board.change(project, (board) => board.setElsewhere(others));
  for (const [id, text] of jobs) {
    if (text === undefined) delete agreed.marks[id];
    else agreed.marks[id] = markOfJob(text);
  }
  const waiting = Object.entries(agreed.unsent ?? {}).filter(([id]) => problems.has(id));
  writeAgreed(project, {
    ...agreed,
    commit,
    claims,
    unsent: waiting.length > 0 ? Object.fromEntries(waiting) : undefined,
  });
}
