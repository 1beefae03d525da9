// What a session is told of the lines of work. With one session and no board, that is nothing.

import { plainItems } from "#core/document/describe.ts";
import type { Document } from "#core/document/tree.ts";
import { readWorkState, subjectOf } from "#core/document/work-state.ts";
import type { OwnWork } from "#core/entries/contributor.ts";
import { isSameProcess } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { clientOf, describeClient } from "#core/session/clients.ts";
import { readSessionRecord, updateSessionRecord } from "#core/session/records.ts";
import type { Part } from "#core/text/budget.ts";
import { present } from "#core/text/text.ts";
import { Board } from "../board.ts";
import { inheritClaim } from "../claims.ts";
import type { Claim } from "../job.ts";
import { byUrgency, label } from "../job.ts";
import { jobParts } from "../report.ts";
import { standOf } from "./stand.ts";

/** Takes up the claims that are this session's, and notes if it starts beside the document's work. */
export async function atStart(caller: Caller, document: Document | undefined): Promise<void> {
  const { project, session } = caller;
  if (!session) return;
  if (claimsToUpdate(new Board(project), caller).length > 0)
    await Board.change(project, (board) => updateClaims(board, caller));
  const isApart = standOf(new Board(project), caller, document).keeper !== undefined;
  if (isApart !== Boolean(readSessionRecord(project, session).isApart))
    updateSessionRecord(project, session, { isApart });
}

/** The client's own, which follow it through `/clear`; one that `job start` holds for it; and those of a session that is resumed. */
function claimsToUpdate(board: Board, caller: Caller): [string, Claim][] {
  const client = board.claims.size > 0 && clientOf(caller);
  if (!client) return [];
  return [...board.claims].filter(([id, { owner, root, session, phase }]) => {
    if (phase === "released") return false;
    if (phase === "starting") return root === caller.project.root;
    return isSameProcess(owner, client) ? session !== caller.session : session === caller.session && !board.claimOn(id);
  });
}

async function updateClaims(board: Board, caller: Caller): Promise<void> {
  const owner = clientOf(caller);
  for (const [id, claim] of claimsToUpdate(board, caller)) {
    const job = board.find(id);
    if (!owner || job?.status !== "open" || board.elsewhere.has(id)) continue;
    if (isSameProcess(claim.owner, owner)) board.setClaim(id, { ...claim, session: caller.session });
    else await inheritClaim(board, caller, job, owner);
  }
}

export function toWork(caller: Caller, document: Document | undefined): OwnWork {
  const board = new Board(caller.project);
  const stand = standOf(board, caller, document);
  const { own, client, keeper, held } = stand;
  const inOtherHands = [
    ...(keeper && !held && document ? [`${subjectOf(readWorkState(document))} (${describeClient(keeper.pid)})`] : []),
    ...board
      .claimed()
      .flatMap(({ job, claim: { owner } }) =>
        isSameProcess(owner, client) ? [] : `Job ${label(job)} (${describeClient(owner.pid)})`,
      ),
  ];
  const others: Part[] = [
    {
      title: "In other live sessions' hands, and not this one's to continue",
      items: plainItems(inOtherHands),
      floor: 160,
      keep: 3,
      drop: "last",
    },
    {
      title: "Open jobs (the job tool claims one, if the user wants that)",
      items: plainItems(describeReady(board)),
      floor: 160,
      keep: 3,
      drop: "last",
    },
  ];
  // A state that was only put aside is the session's own goal again, and no job to it.
  const isAssigned = own && (board.claimOn(own.id)?.phase !== "parked" || own.notes.length > 0);
  return {
    state: stand.instead,
    job: isAssigned ? jobParts(caller.project, own) : undefined,
    others: others.some(({ items }) => items.length > 0) ? others : undefined,
  };
}

/** A session's start waits for this, so of a larger board it reads only the jobs that somebody left. */
const MAX_READ = 100;
const MAX_NAMED = 5;

function describeReady(board: Board): string[] {
  const ids = board.ids();
  const isLarge = ids.length > MAX_READ;
  const jobs = (isLarge ? [...board.claims.keys()].slice(-MAX_READ) : ids).flatMap((id) => board.find(id) ?? []);
  const ready = jobs.sort(byUrgency).filter((job) => board.listed(job).ready);
  return present(
    ...ready.slice(0, MAX_NAMED).map((job) => `Job ${label(job)}${board.claims.has(job.id) ? ", begun and left" : ""}`),
    isLarge
      ? `The board has ${ids.length} jobs, and the job tool lists those that are ready.`
      : ready.length > MAX_NAMED && `And ${ready.length - MAX_NAMED} more.`,
  );
}
