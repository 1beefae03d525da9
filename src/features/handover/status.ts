import { existsSync } from "node:fs";
import { newDocument } from "#core/document/edit.ts";
import { readDocument } from "#core/document/file.ts";
import type { Task } from "#core/document/tasks.ts";
import { allEntries } from "#core/document/view.ts";
import type { Contributors } from "#core/entries/contributor.ts";
import { type GitStatus, gitStatusOf } from "#core/git/status.ts";
import { messageOf } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import type { Caller } from "#core/project/caller.ts";
import { allKnownRoots, knownRoots } from "#core/project/known-roots.ts";
import { findProject } from "#core/project/project.ts";
import { listSessions, type SessionInfo } from "#core/session/list.ts";
import { readSessionRecord } from "#core/session/records.ts";
import { ranIn, unfinished } from "#core/session/unfinished.ts";
import { followOtherBranches } from "#core/work/from-document.ts";
import { listed, listWork, summariseWork, type WorkSummary } from "#core/work/report.ts";
import { surveyWork } from "#core/work/survey.ts";
import type { Work } from "#core/work/work.ts";
import { workToShow } from "./brief/brief.ts";
import { openReview, showing, standingOf } from "./standing.ts";

export interface Status {
  root: string;
  generation?: number;
  savedAt?: string;
  goal?: string;
  nextStep?: string;
  tasks: Task[];
  /** All that is open, on any branch. */
  work: WorkSummary[];
  stale: number;
  suppressed: number;
  /** The state of an open review. */
  review?: string;
  git?: GitStatus;
  /** There is a repository, and git could not read it. */
  gitFailed: boolean;
  live: SessionInfo[];
  unfinished: SessionInfo[];
  /** Why the document could not be read. */
  error?: string;
  /** For the screen only. */
  told: { work: string[]; current?: Work };
}

const RECENT_SESSIONS = 10;

export async function statusOf(caller: Caller, contributors: Contributors): Promise<Status> {
  const { project } = caller;
  const [git, recent] = await Promise.all([gitStatusOf(project), listSessions(caller, RECENT_SESSIONS)]);
  const sessions = recent.filter((session) => ranIn(project, session));
  const ended = sessions.filter(({ live, current }) => !live && !current);
  const stoppedShort = await Promise.all(ended.map((session) => unfinished(caller, session)));
  const status: Status = {
    root: project.root,
    tasks: [],
    work: [],
    told: { work: [] },
    stale: 0,
    suppressed: 0,
    git,
    gitFailed: project.git !== undefined && !git,
    review: (await openReview(project, contributors))[0],
    live: sessions.filter(({ live }) => live),
    unfinished: ended.filter((_, index) => stoppedShort[index]),
  };
  try {
    const document = readDocument(project);
    const survey = await surveyWork(caller, document);
    const { works, here } = survey;
    await followOtherBranches(works, here);
    await orLog("recording the work", () => works.flush());
    for (const id of works.board.ids()) works.find(id);
    const current = caller.session ? survey.current : survey.lead;
    const open = listed(works, here);
    status.work = open.map((work) => summariseWork(work, current));
    status.told = { work: listWork(open, here, current), current: open.find((work) => work === current) };
    const isOpen = (session: string) => open.some(({ unsaved }) => unsaved.some(({ id }) => id === session));
    status.unfinished = status.unfinished.filter(({ id }) => isOpen(id) || !readSessionRecord(project, id).work);
    const work = workToShow(caller, survey);
    if (!document && !work) return status;
    const view = showing((await standingOf(project, document ?? newDocument(), contributors)).view, work, survey);
    const { generation, goal, tasks, nextSteps, log, suppressed } = view;
    const stale = allEntries(view).filter((entry) => entry.stale).length;
    return {
      ...status,
      generation,
      savedAt: log.at(-1)?.at ?? log.at(-1)?.date,
      goal,
      nextStep: nextSteps[0],
      tasks,
      stale,
      suppressed: suppressed.length,
    };
  } catch (error) {
    return { ...status, error: messageOf(error) };
  }
}

export async function statusOfAll(caller: Caller, contributors: Contributors): Promise<Status[]> {
  const known = allKnownRoots().flatMap((root) => knownRoots(findProject(root)));
  const roots = new Set(known.filter((path) => existsSync(path)).map((path) => findProject(path).root));
  const all: Status[] = [];
  for (const root of [...roots].sort())
    all.push(await statusOf({ ...caller, project: findProject(root) }, contributors));
  return all;
}
