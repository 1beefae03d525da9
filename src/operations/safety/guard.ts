import { type Commit, isWip, listCommits } from "../../git/history.ts";
import { resolveCommit, tryGit } from "../../git/run.ts";
import type { LeftOut } from "../../git/selection.ts";
import { keepStashes } from "../../git/stash.ts";
import { isRepository, type Repository, readStatus } from "../../git/status.ts";
import { isWithin } from "../../platform/paths.ts";
import { findProject, projectPath } from "../../platform/project.ts";
import type { Settings } from "../../platform/settings-schema.ts";
import { shellWord } from "../../platform/shell-word.ts";
import { gitCall, type Hazard, hazardsOf, mayBeAlias } from "../../shell/hazards.ts";
import { type Invocation, invocations } from "../../shell/invocations.ts";
import { recordSnapshots } from "../history.ts";
import { snapshotNow } from "./snapshots.ts";

export interface Guarded {
  root: string;
  snapshots: string[];
  /** Uncommitted files that no snapshot takes. */
  leftOut: LeftOut[];
  droppedWip: Commit[];
}

/** Keeps what a command line could destroy, in each repository that it reaches. */
export async function guard(line: string, programs: readonly Invocation[], settings: Settings): Promise<Guarded[]> {
  const byRoot = new Map<string, { repository: Repository; hazards: Hazard[] }>();
  for (const hazard of (await Promise.all(programs.map(withAliases))).flat().flatMap(hazardsOf)) {
    const repository = findProject(hazard.cwd);
    if (!isRepository(repository)) continue;
    byRoot.set(repository.root, { repository, hazards: [...(byRoot.get(repository.root)?.hazards ?? []), hazard] });
  }
  return Promise.all(
    [...byRoot.values()].map(({ repository, hazards }) =>
      guardRepository(repository, hazards, `before ${line}`, settings),
    ),
  );
}

async function withAliases(invocation: Invocation): Promise<Invocation[]> {
  const call = gitCall(invocation);
  const alias = call && mayBeAlias(call) && (await tryGit(call.cwd, ["config", "--get", `alias.${call.command}`]));
  if (!alias) return [invocation];
  return invocations(
    [alias.startsWith("!") ? alias.slice(1) : `git ${alias}`, ...call.args.map(shellWord)].join(" "),
    call.cwd,
  );
}

async function guardRepository(
  repository: Repository,
  hazards: Hazard[],
  reason: string,
  settings: Settings,
): Promise<Guarded> {
  const dropped = settings.guardWipCommits
    ? await Promise.all(hazards.map((hazard) => wipDroppedBy(repository, hazard)))
    : [];
  const guarded: Guarded = { root: repository.root, snapshots: [], leftOut: [], droppedWip: dropped.flat() };
  if (!settings.guardCommands || settings.git === "off") return guarded;

  for (const hazard of hazards) {
    const stashes = hazard.kind === "stash" ? await keepStashes(repository, hazard.which, reason) : [];
    await recordSnapshots(repository, stashes);
    guarded.snapshots.push(...stashes.map(({ id }) => id));
  }
  const threats = hazards.filter(({ kind }) => kind === "working tree" || kind === "files");
  const status = threats.length > 0 ? await readStatus(repository) : undefined;
  if (!status || (status.dirty.length === 0 && guarded.droppedWip.length === 0)) return guarded;
  const dirty = status.dirty.map(({ path }) => path);
  if (!(await Promise.all(threats.map((hazard) => endangers(repository, hazard, dirty)))).includes(true))
    return guarded;

  const { snapshot, leftOut } = await snapshotNow(repository, reason, status);
  return { ...guarded, snapshots: [...guarded.snapshots, snapshot.id], leftOut };
}

/** Removing one clean file, or a folder that git ignores, loses no work. */
async function endangers(repository: Repository, hazard: Hazard, dirty: readonly string[]): Promise<boolean> {
  const target = hazard.kind === "files" && projectPath(repository, hazard.cwd);
  if (!target || dirty.some((path) => isWithin(target, path))) return true;
  const query = { input: `./${target}/\0`, env: { GIT_LITERAL_PATHSPECS: "0" } };
  return hazard.recursive && (await tryGit(repository.root, ["check-ignore", "-z", "--stdin"], query)) === undefined;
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
