// Which work a new session is told.

import { subjectOf } from "#core/document/work-state.ts";
import { compareTimes, DAY } from "#core/text/units.ts";
import { distance, isAt, isWithinReach, type Place } from "./place.ts";
import { isInOtherHands, isWritten, needsClaim, type Work } from "./work.ts";

export interface Told {
  /** What "continue" means. */
  lead?: Work;
  /** Other work of the same place, which is told in full too, since the two may well be one. */
  beside?: Work;
  /** Each gets a line. */
  others: Work[];
}

const FRESH_FOR = 7 * DAY;

export function whatToTell(open: readonly Work[], here: Place, now: number, tellsScripts = false): Told {
  const free = ranked(open, here).filter((work) => !isInOtherHands(work));
  const isFresh = (work: Work) => isWritten(work) || now - Date.parse(work.activeAt ?? "") < FRESH_FOR;
  const near = free.filter((work) => isWithinReach(work, here) && isFresh(work) && !isGivenUp(work));
  const job = claimedBy(free);
  const lead = job ?? near[0];
  const peers = near.filter(
    (work) =>
      lead && work !== lead && distance(work, here) === distance(lead, here) && !work.isScript === !lead.isScript,
  );
  // A script, or another agent, may be meant to go on where a script stopped.
  const mayBeMeant = (work: Work) =>
    peers.includes(work) ? work.isCutShort : tellsScripts && work.isScript && work.slight === undefined;
  const beside =
    lead && isWritten(lead)
      ? near.find((work) => !job && mayBeMeant(work) && !isWritten(work) && work.sequence > lead.sequence)
      : peers.find((work) => isWritten(work) && !needsClaim(work));
  const isWorthALine = (work: Work) =>
    work.slight !== "question" &&
    !(work.slight === "committed" && isWithinReach(work, here)) &&
    (work.unsaved.length > 0 || subjectOf(work.state) !== undefined);
  return { lead, beside, others: free.filter((work) => work !== lead && work !== beside && isWorthALine(work)) };
}

/** The job that the caller's client claimed last. A subagent's claim is not its session's. */
export function claimedBy(open: readonly Work[]): Work | undefined {
  const own = open.filter((work) => needsClaim(work) && work.holder?.isCaller && !work.claim?.agent);
  return own.sort((a, b) => compareTimes(b.claim?.at, a.claim?.at))[0];
}

const isGivenUp = ({ job, claim }: Work): boolean => job !== undefined && claim?.phase === "released";

/** The work that fits a place best comes first. */
export function ranked(open: readonly Work[], here: Place): Work[] {
  const rankOf = (work: Work) =>
    [
      !isWithinReach(work, here),
      work.slight === "question",
      work.isScript,
      !isAt(work, here),
      distance(work, here),
      work.isForeign,
      work.slight !== undefined,
      // In a terminal, what it was at before /clear comes before what a neighbour has left since.
      !work.holder?.isCaller,
      -work.sequence,
    ].map((value) => Number(value ?? 0));
  return open
    .map((work) => ({ work, rank: rankOf(work) }))
    .sort((a, b) => a.rank.map((value, index) => value - (b.rank[index] ?? 0)).find(Boolean) ?? 0)
    .map(({ work }) => work);
}
