import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Commit, commitAt, isWip, listCommits } from "#core/git/history.ts";
import { joinNul, resolveCommit, splitNul, tryGit } from "#core/git/run.ts";
import type { LeftOut } from "#core/git/selection.ts";
import { isRepository, pathsOf, type Repository } from "#core/git/status.ts";
import { messageOf } from "#core/platform/errors.ts";
import { relativeInside, upwards } from "#core/platform/paths.ts";
import { findProject, type Project, projectPath, realPath } from "#core/project/project.ts";
import type { Settings } from "#core/project/settings-schema.ts";
import type { Hazard } from "#core/shell/hazards.ts";
import { PRECAUTION } from "./git/snapshot.ts";
import type { Unheld } from "./git/snapshot-selection.ts";
import { keepStashes } from "./git/stash.ts";
import { reachedBy } from "./reach.ts";
import { repositoriesIn, repositoriesNear, repositoryAt, submodulesOf } from "./repositories.ts";
import { keep, recordSnapshots, type Survey, survey } from "./snapshots.ts";
import type { Threat } from "./threat.ts";

export interface Guarded {
  root: string;
  snapshots: string[];
  /** Uncommitted files that no snapshot takes. */
  leftOut: LeftOut[];
  /** What would be destroyed for good. */
  doomed: LeftOut[];
  droppedWip: Commit[];
  /** Why no snapshot could be taken. */
  failure?: string;
  /** Nothing is known to be at risk here: the call was only not understood. */
  isPrecaution: boolean;
}

/** Keeps what a call could destroy, in each repository that it reaches. */
export function guard(project: Project, threat: Threat, settings: Settings): Promise<Guarded[]> {
  if (threat.hazards.length === 0 && !threat.unclearIn) return Promise.resolve([]);
  const own = isRepository(project) ? [project] : repositoriesIn(project);
  const byRoot = new Map<string, { repository: Repository; hazards: Hazard[] }>();
  for (const repository of threat.unclearIn ? repositoriesNear(project, threat.unclearIn) : [])
    byRoot.set(repository.root, { repository, hazards: [] });
  function add(repository: Repository, hazard: Hazard): void {
    if (!byRoot.get(repository.root)?.hazards.push(hazard))
      byRoot.set(repository.root, { repository, hazards: [hazard] });
  }
  for (const hazard of threat.hazards.filter(({ cwd }) => !cwd.includes("\0"))) {
    const repository = repositoryAt(hazard.cwd, project);
    if (repository) add(repository, hazard);
    if (repository && hazard.kind === "working tree" && hazard.submodules)
      for (const inner of submodulesOf(repository)) add(inner, { ...hazard, reach: { files: "all" } });
    if (!hazard.reach?.targets) continue;
    for (const below of own)
      if (below.root !== repository?.root && relativeInside(hazard.cwd, below.root)) add(below, hazard);
  }
  return Promise.all(
    [...byRoot.values()].map(({ repository, hazards }) =>
      guardRepository(repository, { ...threat, hazards }, project, settings),
    ),
  );
}

async function guardRepository(
  repository: Repository,
  threat: Threat,
  project: Project,
  settings: Settings,
): Promise<Guarded> {
  const { hazards } = threat;
  const reason = `before ${threat.call}`;
  const dropped = settings.guardWipCommits
    ? await Promise.all(hazards.map((hazard) => wipDroppedBy(repository, hazard)))
    : [];
  const guarded: Guarded = {
    root: repository.root,
    snapshots: [],
    leftOut: [],
    doomed: [],
    droppedWip: dropped.flat(),
    isPrecaution: hazards.length === 0,
  };
  if (!settings.guardCommands || settings.git === "off") return guarded;

  try {
    for (const hazard of hazards) {
      const stashes = hazard.kind === "stash" ? await keepStashes(repository, hazard.which, reason) : [];
      await recordSnapshots(repository, stashes);
      guarded.snapshots.push(...stashes.map(({ id }) => id));
    }
    const threats = hazards.filter(({ kind }) => kind === "working tree" || kind === "files");
    if (threats.length === 0 && !threat.unclearIn) return guarded;
    const work = await survey(repository);
    if (removesGitFolder(repository, threats)) {
      const isWorthAsking = !isScratch(repository, project) && (await holdsOwnWork(repository, work));
      return {
        ...guarded,
        doomed: isWorthAsking ? [{ path: repository.root, reason: "the repository itself, with its snapshots" }] : [],
      };
    }
    guarded.doomed = await doomedAmong(repository, threats, work.leftOut);
    const hasWork = work.entries.length > 0 || guarded.droppedWip.length > 0 || threat.dropsBranch;
    const isEndangered = hasWork && (await endangers(repository, threats, work));
    if (!isEndangered && !(hasWork && threat.unclearIn)) return guarded;

    const { snapshot, leftOut } = await keep(repository, isEndangered ? reason : PRECAUTION + threat.call, work);
    const known = new Set(pathsOf(work.leftOut));
    const unread = leftOut.filter(({ path }) => !known.has(path));
    const doomed = [...guarded.doomed, ...(await doomedAmong(repository, threats, unread))];
    return { ...guarded, snapshots: [...guarded.snapshots, snapshot.id], leftOut, doomed };
  } catch (error) {
    return { ...guarded, failure: messageOf(error) };
  }
}

async function doomedAmong(
  repository: Repository,
  hazards: readonly Hazard[],
  leftOut: readonly Unheld[],
): Promise<Unheld[]> {
  const unheld = leftOut.filter(reachedBy(repository, hazards));
  const areLosses = await Promise.all(unheld.map((entry) => isLoss(repository, entry)));
  return unheld.filter((_, index) => areLosses[index]);
}

/** The snapshots would go too. A variable is not taken to mean that. */
function removesGitFolder(repository: Repository, hazards: readonly Hazard[]): boolean {
  const plain = hazards.filter(({ kind, reach }) => kind === "files" && !reach?.targets?.[0]?.pattern?.includes("**"));
  return reachedBy(repository, plain)({ path: repository.git.commonDir, kind: "repository" });
}

/** An agent makes and removes repositories in the temporary folder as it tries things out. */
function isScratch({ root }: Repository, project: Project): boolean {
  return relativeInside(project.root, root) === undefined && relativeInside(realPath(tmpdir()), root) !== undefined;
}

/** A repository within this one is no loss if its remote has it all. */
async function isLoss({ root }: Repository, { path, kind }: Unheld): Promise<boolean> {
  const inner = kind === "repository" && findProject(join(root, path));
  return !inner || !isRepository(inner) || holdsOwnWork(inner, await survey(inner));
}

async function holdsOwnWork(repository: Repository, { entries }: Survey): Promise<boolean> {
  return entries.length > 0 || Boolean(await commitAt(repository, ["--branches", "--not", "--remotes", "--"]));
}

/** Removing one clean file, or a folder that git ignores, loses no work. */
async function endangers(repository: Repository, hazards: readonly Hazard[], { entries }: Survey): Promise<boolean> {
  const withWork = new Set(entries.flatMap(({ path }) => [...upwards(join(repository.root, path))]));
  const folders = new Set<string>();
  for (const hazard of hazards) {
    const target = hazard.kind === "files" && projectPath(repository, hazard.cwd);
    if (!target || withWork.has(join(repository.root, target))) return true;
    if (hazard.recursive) folders.add(`./${target}/`);
  }
  if (folders.size === 0) return false;
  const query = { input: joinNul([...folders]), env: { GIT_LITERAL_PATHSPECS: "0" } };
  return splitNul(await tryGit(repository.root, ["check-ignore", "-z", "--stdin"], query)).length < folders.size;
}

/** WIP commits that no branch, tag or remote would hold afterwards. */
async function wipDroppedBy(repository: Repository, hazard: Hazard): Promise<Commit[]> {
  const { root } = repository;
  if (hazard.kind === "files" && projectPath(repository, hazard.cwd) === ".git") {
    return (await listCommits(repository, ["--branches", "--not", "--remotes", "--"])).filter(isWip);
  }
  if (hazard.kind !== "commits") return [];
  const branch = hazard.branch ?? (await tryGit(root, ["symbolic-ref", "--quiet", "--short", "HEAD"]));
  const from = await resolveCommit(root, hazard.from ?? (hazard.branch ? `refs/heads/${hazard.branch}` : "HEAD"));
  const to = hazard.to && (await resolveCommit(root, hazard.to));
  const holders = [
    ...(to ? [to] : []),
    ...(branch ? [`--exclude=${branch}`] : []),
    "--branches",
    "--tags",
    "--remotes",
  ];
  return from ? (await listCommits(repository, [from, "--not", ...holders, "--"])).filter(isWip) : [];
}
