// What a document tells of the work: which piece it shows, what a person has edited, and what has ended.

import { keysOfOwnItems } from "#core/document/authorship.ts";
import { newDocument } from "#core/document/edit.ts";
import { readField } from "#core/document/fields.ts";
import { type Generation, idOf, readGenerations } from "#core/document/generations.ts";
import { parseIfValid } from "#core/document/parse.ts";
import { type Document, renderDocument } from "#core/document/tree.ts";
import { readWorkState, viewDocument, type WorkState } from "#core/document/view.ts";
import { detailsOf, isSameState, stateOf, subjectOf, withEdits } from "#core/document/work-state.ts";
import { readBlobs } from "#core/git/objects.ts";
import { tryGit, tryGitSync } from "#core/git/run.ts";
import { isAlive } from "#core/platform/processes.ts";
import { documentName, type Project } from "#core/project/project.ts";
import { readSessionRecord } from "#core/session/records.ts";
import { sameTextKey } from "#core/text/text.ts";
import { hold } from "./hands.ts";
import type { Place } from "./place.ts";
import { newWork, type Saved, type Work, workId } from "./work.ts";
import type { Works } from "./works.ts";

const BY_HAND: Generation = { number: 0, summary: "", takeover: false, retired: [] };

/** Gives the work that the document shows, and takes it into `works` if it is new or has been saved elsewhere. */
export function followDocument(works: Works, document: Document, here: Place): Work | undefined {
  const log = readGenerations(document);
  const [last, state] = [log.at(-1) ?? BY_HAND, readWorkState(document)];
  const hasState = subjectOf(state) !== undefined || state.scope !== undefined;
  noteEndings(works, hasState && !last.work ? log.slice(0, -1) : log, here);

  const turnOf = (work: Work) => log.findIndex((line) => work.saved && idOf(line) === idOf(work.saved.generation));
  const isLatest = (work: Work) => work.saved !== undefined && idOf(work.saved.generation) === idOf(last);
  function show(id: string): Work | undefined {
    const work = works.find(id);
    if (!work) return hasState ? adopt(works, newWork(id, last.summary), document, here) : undefined;
    if (isLatest(work) && work.status !== "open") {
      // What a person types into the state of work that has ended is new work.
      if (hasState && !isSameState(state, work.saved?.state)) return show(workId(id));
      // The commit of `done` was undone.
      if (work.ending && !work.job && work.place?.branch === here.branch) work.status = "open";
    }
    if (isLatest(work)) return edit(work, work.saved?.state, state);
    if (!work.saved || turnOf(work) !== -1) return adopt(works, work, document, here);
    // Two clones went on with it apart.
    if (last.number >= work.saved.generation.number && id !== workId(idOf(last))) return show(workId(idOf(last)));
    // Git has put an older save here. Only what differs from the commit was typed.
    const committed = readCommitted(works.board.project);
    const before = committed && savedIn(committed);
    return before && idOf(before.generation) === idOf(last) ? edit(work, before.state, state) : work;
  }
  if (last.work && !last.ends) return show(last.work);

  // Earlier releases name no work. They go on with that of the line above, or show a job's state.
  const above = works.open.filter(
    (work) => turnOf(work) > log.findLastIndex((line) => line.work) - 1 && turnOf(work) !== -1,
  );
  const jobs = [...works.board.claims.keys()].flatMap((id) => (state.goal && works.find(id)) || []);
  const hasGoal = (work: Work) => sameTextKey(work.state.goal ?? "") === sameTextKey(state.goal ?? "");
  const same =
    above.find(isLatest) ??
    above.find((work) => hasGoal(work) || !work.saved?.generation.work) ??
    jobs.find((work) => work.job && !work.saved && hasGoal(work)) ??
    works.open.find((work) => last.ends && hasState && hasGoal(work));
  for (const work of above) if (work !== same && !work.job && !work.saved?.generation.work) work.status = "done";
  return show(same?.id ?? workId(idOf(last)));
}

/** What the document holds of the work that it shows. */
export function savedIn(document: Document): Saved {
  const view = viewDocument(document, undefined, []);
  const written = [...(document.written ?? keysOfOwnItems(document))];
  return { generation: view.log.at(-1) ?? BY_HAND, state: stateOf(view), details: detailsOf(view), written };
}

function noteEndings(works: Works, log: readonly Generation[], here: Place): void {
  for (const work of works.open) {
    const own = work.saved?.generation;
    const isItsOwn = (line?: Generation) => line && (line.work === work.id || (own && idOf(line) === idOf(own)));
    const ending = log.findLast((line, at) => line.ends && isItsOwn(line.work ? line : log[at - 1]));
    if (ending && !work.job && idOf(ending) !== work.ending && ending.number > (own?.number ?? 0))
      Object.assign(work, { status: "done", ending: idOf(ending), place: here });
  }
}

function edit(work: Work, before: WorkState | undefined, now: WorkState): Work {
  return Object.assign(work, { state: withEdits(work.state, before ?? now, now) });
}

function adopt(works: Works, work: Work, document: Document, here: Place): Work {
  const saved = savedIn(document);
  const { project } = works.board;
  const { at = "", session, work: isNamed } = saved.generation;
  const named = readField(document, "branch");
  const isLocal = named && named !== here.branch && tryGitSync(project.root, ["show-ref", `refs/heads/${named}`]);
  const place = { ...here, branch: isLocal ? named : here.branch, folder: work.place?.folder ?? "" };
  // A save that no commit holds was made here, where no record could be written.
  const isNew = isNamed && !work.job && !work.place;
  const isForeign = isNew ? renderDocument(readCommitted(project) ?? newDocument()).includes(at) : work.isForeign;
  const state =
    work.job?.state && (!work.saved || !isSameState(work.state, work.saved.state)) ? work.state : saved.state;
  const files = work.saved ? work.files : saved.details.dirtyFiles.map(({ path }) => path);
  works.touch(Object.assign(work, { saved, state, place, files, isForeign, status: work.job?.status ?? "open" }));
  const owner = session ? readSessionRecord(project, session).client : undefined;
  if (owner && !work.claim && isAlive(owner)) hold(works, work, { owner, session, root: project.root, at });
  return work;
}

function readCommitted(project: Project): Document | undefined {
  const bytes = project.git && tryGitSync(project.root, ["cat-file", "blob", `HEAD:${documentName(project)}`]);
  return bytes && parseIfValid(bytes);
}

const MAX_BRANCHES = 200;

/** Takes in the work that only the document on another branch knows of, as after an update or in a new clone. */
export async function followOtherBranches(works: Works, here: Place): Promise<void> {
  const { project } = works.board;
  const args = ["for-each-ref", "--sort=-committerdate", `--count=${MAX_BRANCHES}`, "--format=%(refname:lstrip=2)"];
  const listed = project.git && (await tryGit(project.root, [...args, "refs/heads"]));
  const known = new Set([here.branch, ...works.open.map(({ place }) => place?.branch)]);
  for (const branch of listed ? listed.split("\n").filter((name) => !known.has(name)) : []) {
    const [bytes] = await readBlobs(project.root, [`refs/heads/${branch}:${documentName(project)}`]);
    const document = bytes && parseIfValid(bytes);
    const saved = document && readField(document, "branch") === branch && savedIn(document);
    const id = saved && subjectOf(saved.state) && (saved.generation.work ?? workId(idOf(saved.generation)));
    if (id && !works.find(id))
      Object.assign(adopt(works, newWork(id, ""), document, here), { sequence: 0, hasCommits: true });
  }
}
