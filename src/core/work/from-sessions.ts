// A session that ends without a save is judged once, and the result is recorded.

import type { Digest } from "#core/digest/digest.ts";
import { requestsIn } from "#core/digest/substance.ts";
import { isAlive, isSameProcess } from "#core/platform/processes.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import { readSessionRecord, updateSessionRecord } from "#core/session/records.ts";
import { treesOf } from "#core/session/shell-changes.ts";
import { present } from "#core/text/text.ts";
import { compareTimes } from "#core/text/units.ts";
import { belongsTo } from "./belongs.ts";
import { type Doing, doingOf, overtakes } from "./doing.ts";
import { hold } from "./hands.ts";
import { distance, isAt, type Place, placeAt } from "./place.ts";
import { whatToTell } from "./told.ts";
import { FORGOTTEN_AFTER, findAgain, partOf, type Unjudged } from "./unjudged.ts";
import { isWritten, needsClaim, newWork, type Span, type Work, workId } from "./work.ts";
import type { Works } from "./works.ts";

const MAX_SESSIONS = 20;
const MAX_UNSAVED = 6;
const MAX_FILES = 200;

export function judge(works: Works, { session, digest, after, isAtWork }: Unjudged, shown: Work | undefined): void {
  const { project } = works.board;
  const { id, bytes, workedAt: at = "" } = session;
  const { work: recorded, branch, client } = readSessionRecord(project, id);
  let last: Work | undefined;
  for (const { part, span } of digest ? byBranch(digest, { after }) : []) {
    const tree = treesOf(project, part).at(-1) ?? project;
    const place = placeAt(tree, part.cwd, (tree.git && part.branch !== "HEAD" && part.branch) || undefined);
    const doing = doingOf(project, part);
    const hasSession = (work: Work) =>
      work.unsaved.some((other) => [id, ...(part.continues?.sessions ?? [])].includes(other.id));
    const bound = works.open.find(
      (work) => (needsClaim(work) && work.claim?.session === id) || (hasSession(work) && isAt(work, place)),
    );
    // As the session saw them: it had its own in hand, and its branch carried the work that it was told.
    const open = works.open.map((work) => ({
      ...work,
      holder: isSameProcess(work.claim?.owner, client) ? undefined : work.holder && { ...work.holder, isCaller: false },
      isCarried: recorded ? work.id === recorded && branch === place.branch : work === shown,
    }));
    const current = recorded ? open.find((work) => work.id === recorded) : whatToTell(open, place, Date.parse(at)).lead;
    const verdict = doing.substance && (bound ?? belongsTo({ open, current, place, doing }));
    if (!verdict || (isAtWork && (verdict === "new" || doing.substance !== "changed"))) continue;
    last = verdict === "new" ? begin(works, part, place) : works.find(verdict.id);
    if (last && client && isAtWork) last.holder ??= { pid: client.pid, isCaller: false };
    if (!last || isAtWork) continue;
    // Where it goes on with its own work, what it was told before still holds.
    const own = { ...span, ...(last.sessions.includes(id) && { after: undefined }) };
    add(works, last, { id, path: session.path, ...own }, part, doing, place);
    if (client && isAlive(client) && !last.slight && !last.job && part.ending.kind !== "limit")
      hold(works, last, { owner: client, session: id, root: tree.root });
  }
  const judged = { judged: { bytes, at }, ...(last && { work: last.id, branch: last.place?.branch }) };
  if (!isAtWork) works.atFlush(() => updateSessionRecord(project, id, judged));
}

/**
 * A session that left its branch for a request on another has done two things. Changes that were committed on a
 * branch count as made there.
 */
function byBranch(whole: Digest, span: Span): { part: Digest; span: Span }[] {
  const digest = partOf(whole, span);
  const changes = digest.changes.toSorted((a, b) => compareTimes(a.at, b.at));
  const { at: end = "", branch: edited = digest.branch } = changes.at(-1) ?? {};
  const branch = digest.git.actions.find(({ kind, at = "" }) => kind === "commit" && at >= end)?.branch ?? edited;
  const earlier = changes.findLast((change) => change.branch && change.branch !== edited && change.branch !== branch);
  const turn = earlier && requestsIn(digest).find(({ at = "" }) => at > (earlier.at ?? "") && at <= end)?.at;
  const own = turn ? { ...span, after: new Date(Date.parse(turn) - 1).toISOString() } : span;
  return [
    ...(turn ? byBranch(whole, { ...span, before: turn }) : []),
    { part: { ...partOf(whole, own), branch }, span: own },
  ];
}

function begin(works: Works, { id, title, isScript, userWords }: Digest, place: Place): Work {
  // What needed nobody to go on with it is over once something else begins there.
  for (const work of works.open)
    if (work.slight && work.slight !== "investigation" && !isScript && isAt(work, place) && distance(work, place) === 0)
      work.status = "done";
  return newWork(workId(`${id} ${userWords[0]?.at}`), title, { place, isScript, slight: "question" });
}

function add(
  works: Works,
  work: Work,
  session: Work["unsaved"][number],
  digest: Digest,
  doing: Doing,
  place: Place,
): void {
  const { ending, git, openTasks, failing, steps } = digest;
  const hasCommits = git.actions.some(({ kind }) => kind === "commit");
  const isCutShort = ending.kind !== "answered";
  const isOver =
    hasCommits && !isCutShort && !steps.next && git.uncommitted.length + openTasks.length + failing.length === 0;
  if (doing.substance === "changed") {
    work.isOvertaken ||= overtakes(doing, work);
    work.slight = isOver && !isWritten(work) && work.slight ? "committed" : undefined;
    work.hasCommits = hasCommits || (isAt(work, place) && work.hasCommits);
    work.place = { ...place, folder: (work.place ?? place).folder };
    work.isForeign = undefined;
  } else if (work.slight === "question") work.slight = doing.substance;
  work.isScript &&= doing.isScript;
  work.isCutShort = isCutShort;
  // The first session has the request that the others go on with.
  const all = [...work.unsaved.filter(({ id }) => id !== session.id), session];
  work.unsaved = all.filter((_, index) => index === 0 || index > all.length - MAX_UNSAVED);
  noteSession(work, session.id, doing.files);
  works.touch(work, digest.endedAt);
}

export function noteSession(work: Work, session: string | undefined, files: readonly string[]): void {
  work.sessions = [...new Set(present(...work.sessions, session))].slice(-MAX_SESSIONS);
  work.files = [...new Set([...work.files, ...files])].filter((path) => path !== DOCUMENT_PATH).slice(-MAX_FILES);
}

/** Work that nobody here has saved is forgotten after a month, or with its transcripts. */
export function fade(works: Works): void {
  for (const work of works.open) {
    const isOld = Date.now() - Date.parse(work.activeAt ?? "") > FORGOTTEN_AFTER;
    work.unsaved = work.unsaved.filter((session) => !isOld && findAgain(works.board.project, session));
    if (!work.job && (work.saved ? work.isForeign && isOld : work.unsaved.length === 0)) work.status = "dropped";
  }
}
