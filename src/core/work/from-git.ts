// What git has done with the branches of work that lies elsewhere: renamed, merged, deleted, or made this one from it.

import { existsSync } from "node:fs";
import { type Generation, idOf } from "#core/document/generations.ts";
import { readBlobs } from "#core/git/objects.ts";
import { tryGit } from "#core/git/run.ts";
import { type GitStatus, isRepository } from "#core/git/status.ts";
import { DOCUMENT_PATH, documentName, findProject, mainWorktree, type Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { present } from "#core/text/text.ts";
import { isAt, type Place } from "./place.ts";
import type { Work } from "./work.ts";
import type { Works } from "./works.ts";

interface Context {
  here: Place;
  shown?: Work;
  log: readonly Generation[];
  status(tree: Project): Promise<GitStatus | undefined>;
}

const RECENT_SAVES = 10;
const BASES = ["refs/heads/main", "refs/heads/master", "refs/remotes/origin/HEAD"];

export async function followBranches(works: Works, { here, shown, log, status }: Context): Promise<void> {
  const { project } = works.board;
  for (const { place } of works.open) if (place?.tree && !existsSync(place.tree)) place.tree = here.tree;
  const away = works.open.filter((work) => work.place?.branch && !isAt(work, here));
  if (away.length === 0 || !isRepository(project)) return;

  const refOf = ({ place }: Work) => `refs/heads/${place?.branch}`;
  const list = async (...flags: string[]) =>
    (
      await tryGit(project.root, [
        "for-each-ref",
        "--format=%(refname) %(symref:lstrip=3)",
        ...flags,
        ...BASES,
        ...away.map(refOf),
      ])
    )?.split(/\s+/);
  const [existing, inHead = [], dirty] = await Promise.all([list(), list("--merged=HEAD"), status(project)]);
  if (!existing) return;
  const bases = BASES.filter((ref) => existing.includes(ref));
  const isBase = (branch = "") => bases.includes(`refs/heads/${branch}`) || existing.includes(branch);
  const merged = (bases.length > 0 && (await list(...bases.map((ref) => `--merged=${ref}`)))) || [];
  const travels =
    loadSettings(project).settings.document === "shared" &&
    !dirty?.ignored?.some((path) => DOCUMENT_PATH.startsWith(path));

  // A branch carries the work that it was made from only until other work is saved on it.
  const hasOwnWork = log.slice(-RECENT_SAVES).some(({ work = "" }) => works.find(work)?.place?.branch === here.branch);

  for (const work of away) {
    const { place = here, saved } = work;
    const isDirtyIn = (tree?: GitStatus) => tree?.dirty.some(({ path }) => work.files.includes(path)) ?? false;
    const isDirtyHere = place.tree === here.tree && isDirtyIn(dirty);
    const isInLog = log.some((line) => saved && idOf(line) === idOf(saved.generation));
    const isCommitted = travels && isInLog && !dirty?.dirty.some(({ path }) => path === DOCUMENT_PATH);
    const isContained = work.hasCommits && inHead.includes(refOf(work));
    work.isCarried = saved
      ? isInLog && !hasOwnWork && shown?.place?.branch === place.branch && (travels || !work.hasCommits || isContained)
      : isDirtyHere || isContained;
    // A terminal's own work stays with it on the branch that it left.
    work.isCarried ||= work.holder?.isCaller && log.some((line) => line.work === work.id);

    let hasEnded = false;
    if (existing.includes(refOf(work))) {
      if (bases.length > 0 && !merged.includes(refOf(work))) work.hasCommits = true;
      const isSquashed = isBase(here.branch) && isCommitted && work.unsaved.length === 0;
      hasEnded = !isBase(place.branch) && Boolean(work.hasCommits) && (isSquashed || merged.includes(refOf(work)));
    } else {
      const { renamed, hasExisted } = await fateOf(project, place.branch ?? "");
      const goesOn = isDirtyHere || (work.isCarried && !isBase(here.branch)) || !(saved || hasExisted);
      if (renamed || goesOn) work.place = { ...place, branch: renamed ?? here.branch };
      else hasEnded = true;
    }
    if (!hasEnded || work.job || work.wantedAt || isDirtyHere) continue;
    const tree = place.tree === here.tree ? undefined : place.tree ? findProject(place.tree) : mainWorktree(project);
    if (!tree || !isDirtyIn(await status(tree))) work.status = "done";
  }
}

/** A branch that no reflog knows was another clone's, or that of a worktree which is gone. */
async function fateOf({ root }: Project, branch: string): Promise<{ renamed?: string; hasExisted: boolean }> {
  const entries =
    (await tryGit(root, ["log", "--walk-reflogs", "--all", "--no-show-signature", "--format=%gs "])) ?? "";
  const [, after] = entries.split(`renamed refs/heads/${branch} to refs/heads/`);
  return { renamed: after?.split(" ")[0], hasExisted: entries.includes(` from ${branch} to `) };
}

/** The stash that holds the document of this save. */
export async function stashWith(project: Project, { at = "?" }: Generation): Promise<string | undefined> {
  const stashes = (project.git && (await tryGit(project.root, ["stash", "list", "--format=%gd", "-20"]))) || "";
  // Untracked files are in a stash's third parent.
  const names = present(...stashes.split("\n")).flatMap((stash) => [stash, `${stash}^3`]);
  const blobs = await readBlobs(
    project.root,
    names.map((name) => `${name}:${documentName(project)}`),
  );
  return names.find((_, index) => blobs[index]?.includes(at))?.replace("^3", "");
}
