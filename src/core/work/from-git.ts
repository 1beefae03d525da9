// What git has done with the branches of work that lies elsewhere: renamed, merged, deleted, or made this one from it.

import { existsSync } from "node:fs";
import { readField } from "#core/document/fields.ts";
import { type Generation, idOf } from "#core/document/generations.ts";
import type { Document } from "#core/document/tree.ts";
import { currentBranch } from "#core/git/head.ts";
import { listCommits } from "#core/git/history.ts";
import { readBlobs } from "#core/git/objects.ts";
import { tryGit } from "#core/git/run.ts";
import { type GitStatus, isRepository, type Repository } from "#core/git/status.ts";
import { DOCUMENT_PATH, documentName, findProject, mainWorktree, type Project } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { present } from "#core/text/text.ts";
import { SECOND } from "#core/text/units.ts";
import { savedIn } from "./from-document.ts";
import { isAt, type Place } from "./place.ts";
import type { Work } from "./work.ts";
import type { Works } from "./works.ts";

interface Context {
  here: Place;
  shown?: Work;
  document?: Document;
  log: readonly Generation[];
  status(tree: Project): Promise<GitStatus | undefined>;
}

const RECENT_SAVES = 10;
const BASES = ["refs/heads/main", "refs/heads/master", "refs/remotes/origin/HEAD"];

export async function followBranches(works: Works, { here, shown, document, log, status }: Context): Promise<void> {
  const { project } = works.board;
  for (const { place } of works.open) if (place?.tree && !existsSync(place.tree)) place.tree = here.tree;
  const isInLog = ({ saved }: Work) => log.some((line) => saved && idOf(line) === idOf(saved.generation));
  for (const work of works.open.filter(({ place }) => place?.branch === here.branch && place?.tree === here.tree)) {
    // A takeover on another branch has led here, and is spent.
    if (work.wantedAt?.branch !== here.branch) work.wantedAt = undefined;
    const isLeft = work.saved && !work.job && !work.wantedAt && work.unsaved.length === 0 && !isInLog(work);
    if (isLeft && (await isNamesake(project, here.branch, work))) work.status = "done";
  }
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
  if (!existing || currentBranch(project) !== here.branch) return;
  const bases = BASES.filter((ref) => existing.includes(ref));
  const isBase = (branch?: string) =>
    Boolean(branch && (bases.includes(`refs/heads/${branch}`) || existing.includes(branch)));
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
    const isCommitted = travels && isInLog(work) && !dirty?.dirty.some(({ path }) => path === DOCUMENT_PATH);
    const isContained = work.hasCommits && inHead.includes(refOf(work));
    work.isCarried = saved
      ? isInLog(work) &&
        !hasOwnWork &&
        shown?.place?.branch === place.branch &&
        (travels || !work.hasCommits || isContained)
      : isDirtyHere || isContained;
    // A terminal's own work stays with it on the branch that it left.
    work.isCarried ||= work.holder?.isCaller && log.some((line) => line.work === work.id);

    let hasEnded = false;
    if (existing.includes(refOf(work))) {
      const isAhead = bases.length > 0 && !merged.includes(refOf(work));
      if (isAhead || (!work.hasCommits && !isBase(place.branch) && (await hasWipCommit(project, work))))
        work.hasCommits = true;
      const isSquashed = isBase(here.branch) && isCommitted && work.unsaved.length === 0;
      hasEnded = !isBase(place.branch) && Boolean(work.hasCommits) && (isSquashed || merged.includes(refOf(work)));
    } else {
      const { renamed, hasExisted, isStashed } = await fateOf(project, place.branch ?? "");
      const goesOn = isDirtyHere || (work.isCarried && !isBase(here.branch)) || !(saved || hasExisted);
      if (renamed || goesOn) work.place = { ...place, branch: renamed ?? here.branch };
      else if (work === shown && document && !isInLog(work) && readField(document, "branch") === here.branch) {
        // It went on from here on a branch that was given up. What this branch saved of it holds again.
        const before = savedIn(document);
        Object.assign(work, {
          saved: before,
          state: before.state,
          unsaved: [],
          place: { ...here, folder: place.folder },
        });
      } else hasEnded = !isStashed;
    }
    if (!hasEnded || work.job || work.wantedAt || isDirtyHere) continue;
    const tree = place.tree === here.tree ? undefined : place.tree ? findProject(place.tree) : mainWorktree(project);
    if (!tree || !isDirtyIn(await status(tree))) work.status = "done";
  }
}

/** A branch that no reflog knows was another clone's, or that of a worktree which is gone. */
async function fateOf(
  { root }: Project,
  branch: string,
): Promise<{ renamed?: string; hasExisted: boolean; isStashed: boolean }> {
  const entries =
    (await tryGit(root, ["log", "--walk-reflogs", "--all", "--no-show-signature", "--format=%gs "])) ?? "";
  const [, after] = entries.split(`renamed refs/heads/${branch} to refs/heads/`);
  const isStashed = entries.split("\n").some((entry) => entry.replace(/^WIP o/, "O").startsWith(`On ${branch}: `));
  return { renamed: after?.split(" ")[0], hasExisted: entries.includes(` from ${branch} to `), isStashed };
}

/** Tells a branch that was merged from one that never had a commit of its own. */
async function hasWipCommit(repository: Repository, { id, place, saved }: Work): Promise<boolean> {
  const { head } = saved?.generation ?? {};
  const range = ["--max-count=200", "--end-of-options", `${head}..refs/heads/${place?.branch}`, "--"];
  return Boolean(head) && (await listCommits(repository, range)).some(({ works }) => works?.includes(id));
}

/** Whether the branch was made after the work's last save, and so only has the name of that one's. */
async function isNamesake({ root, git }: Project, branch: string | undefined, { saved }: Work): Promise<boolean> {
  const args = [
    "log",
    "--walk-reflogs",
    "--no-show-signature",
    "--date=unix",
    "--format=%gd %gs",
    `refs/heads/${branch}`,
  ];
  const first = git && branch && (await tryGit(root, [...args, "--"]))?.split("\n").at(-1);
  const [, seconds] = /@\{(\d+)\} branch: Created/.exec(first || "") ?? [];
  return Number(seconds) * SECOND > Date.parse(saved?.generation.at ?? "");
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
