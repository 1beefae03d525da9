import { readGenerations, savedAt } from "#core/document/generations.ts";
import type { Document } from "#core/document/tree.ts";
import { gitStatusOf } from "#core/git/status.ts";
import { orLog } from "#core/platform/log.ts";
import { memoized } from "#core/platform/memo.ts";
import type { ProcessId } from "#core/platform/processes.ts";
import type { Caller } from "#core/project/caller.ts";
import { followFolder } from "#core/project/known-roots.ts";
import { clientOf } from "#core/session/clients.ts";
import type { Budget } from "#core/session/read.ts";
import { readSessionRecord } from "#core/session/records.ts";
import { SECOND } from "#core/text/units.ts";
import { followDocument } from "./from-document.ts";
import { followBranches } from "./from-git.ts";
import { fade, judge } from "./from-sessions.ts";
import { findHolders } from "./hands.ts";
import { jobOfWorktree } from "./job-place.ts";
import { distance, isAt, isWithinReach, type Place, placeAt } from "./place.ts";
import { claimedBy, ranked, type Told, whatToTell } from "./told.ts";
import { findUnjudged } from "./unjudged.ts";
import { isWritten, needsClaim, type Work } from "./work.ts";
import { Works } from "./works.ts";

/** All the work as one caller finds it. Nothing is stored until `works` is flushed. */
export interface Survey extends Told {
  works: Works;
  here: Place;
  client?: ProcessId;
  /** The work that the document shows, which may have ended. */
  shown?: Work;
  /** What a save would go on with. */
  current?: Work;
}

export interface Occasion {
  status?: Budget["status"];
  /** Running sessions count as ended, since their work is about to go on elsewhere. */
  evenRunning?: boolean;
}

/** Brings the records up to date with the document, the sessions that have ended, and git. */
export async function surveyWork(
  caller: Caller,
  document: Document | undefined,
  occasion: Occasion = {},
): Promise<Survey> {
  const { project } = caller;
  const { status = memoized(gitStatusOf), evenRunning } = occasion;
  // Before anything is waited for, so that it is the place of the document that was given.
  const here = placeAt(project, caller.cwd);
  await orLog("following the folder", () => followFolder(project));
  const log = document ? readGenerations(document) : [];
  const unjudged = (await orLog("reading earlier sessions", () => findUnjudged(caller, log, status))) ?? [];
  const [works, client] = [new Works(project), clientOf(caller)];

  const shown = document && followDocument(works, document, here);
  // Only here do clocks give an order: between a save that is new to the records, and sessions that are new too.
  const isNew = shown && Date.now() - Date.parse(shown.activeAt ?? "") < SECOND && shown.sequence > 0;
  findHolders(works, client);
  for (const each of unjudged) {
    const isBefore = isNew && (each.session.endedAt ?? "") < (savedAt(log.at(-1)) ?? "");
    judge(works, evenRunning ? { ...each, isAtWork: false } : each, isBefore ? undefined : shown);
    if (isBefore) works.touch(shown);
  }
  fade(works);
  findHolders(works, client);
  await orLog("asking git of other branches", () => followBranches(works, { here, shown, document, log, status }));

  // To a person in a terminal, nobody is a neighbour.
  const open = client ? works.open : works.open.filter((work) => !needsClaim(work) || !work.holder);
  const tellsScripts = evenRunning || process.env.CLAUDE_CODE_ENTRYPOINT?.startsWith("sdk");
  const told = whatToTell(
    client ? open : open.map((work) => ({ ...work, holder: undefined })),
    here,
    Date.now(),
    tellsScripts,
  );
  const [lead, beside] = [told.lead, told.beside].map((work) => work && works.find(work.id));
  const survey = {
    works,
    here,
    client,
    shown,
    lead: (!client && jobInTerminal(works)) || lead,
    beside,
    others: told.others,
  };
  return { ...survey, current: currentOf(caller, survey) };
}

function currentOf({ project, session }: Caller, { works, here, client, shown, lead }: Survey): Work | undefined {
  const job = client ? claimedBy(works.open) : jobInTerminal(works);
  if (job) return job;
  if (session) {
    const { work, isApart } = readSessionRecord(project, session);
    // One that started beside another's work does not come into it when that session ends.
    if (work || isApart) return works.open.find(({ id, holder }) => (work ? id === work : holder?.isCaller));
    return lead;
  }
  const [best] = ranked(works.open.filter(isWritten), here).filter((work) => isWithinReach(work, here));
  const isShown = shown?.status === "open" && isWithinReach(shown, here);
  if (isShown && lead && outranks(lead, shown, here)) return lead;
  return isShown && best && !best.wantedAt && distance(shown, here) <= distance(best, here) ? shown : best;
}

/** A pull, a script or a new branch may have left the document with work that is not the person's, or not of this place. */
function outranks(lead: Work, shown: Work, here: Place): boolean {
  const isFurther = [
    (work: Work) => work.isForeign,
    (work: Work) => work.isScript,
    (work: Work) => !isAt(work, here),
  ].some((test) => test(shown) && !test(lead));
  return isFurther && (isWritten(lead) || lead.files.length > 0);
}

/** The job that this shell claimed, or the only one that was claimed here by no client, or the one that this worktree is for. */
function jobInTerminal(works: Works): Work | undefined {
  const { project } = works.board;
  const here = works.open.filter(
    ({ claim, holder }) => holder && claim?.root === project.root && !claim.session && !claim.phase,
  );
  const claimed = here.find(({ holder }) => holder?.pid === process.ppid) ?? (here.length === 1 ? here[0] : undefined);
  const work = claimed ?? works.find(jobOfWorktree(project) ?? "");
  return work?.status === "open" ? Object.assign(work, { holder: { pid: process.ppid, isCaller: true } }) : undefined;
}
