import { accessSync, constants } from "node:fs";
import { join } from "node:path";
import { Moved, obstacleToCommit, requireUnmoved } from "#core/git/branch.ts";
import { commitSelection, type NewCommit } from "#core/git/commit.ts";
import { isPartlyStaged, type LeftOut, type Selection } from "#core/git/selection.ts";
import { type GitStatus, isRepository, pathsOf, type Repository, readStatus } from "#core/git/status.ts";
import { hasCode, messageOf } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import { DOCUMENT_PATH, type Project } from "#core/project/project.ts";
import type { LoadedSettings } from "#core/project/settings.ts";
import type { NeighboursFile } from "#core/session/neighbours.ts";
import { relist } from "#core/session/untracked.ts";
import { lines, listSome } from "#core/text/text.ts";
import { snapshotNow } from "#features/safety/snapshots.ts";
import { describeIgnored } from "../local-document.ts";
import { withoutSecrets } from "./added-secrets.ts";
import { noteNamed, notYetNamed } from "./named-once.ts";
import { CHANGED_BY, type Chosen, documentInGit, isIncluded, selectWork, TAKEN_OUT } from "./select-work.ts";

/** What a handover did with the working tree. */
export interface KeptWork {
  commit?: string;
  snapshot?: string;
  /** Why there is no commit. */
  reason?: string;
  files: number;
  /** An untracked file is here only the first time. */
  leftOut: LeftOut[];
  warning?: string;
}

export interface WorkToKeep {
  summary: string;
  commit: NewCommit;
  /** It is no WIP commit. */
  isFinal?: boolean;
  /** Files and folders to take as work, from the root. */
  include: readonly string[];
  /** Files that only a neighbour has changed, and those that both have. */
  others: readonly NeighboursFile[];
  shared: readonly NeighboursFile[];
}

export const NOTHING_TO_COMMIT = "there is nothing to commit";
export const NO_REPOSITORY = "this is not a git repository";

export function keptNothing(reason: string): KeptWork {
  return { reason, files: 0, leftOut: [] };
}

/** Makes the WIP commit, or else a snapshot. The document is already saved, so this reports and never throws. */
export async function keepWork(project: Project, loaded: LoadedSettings, work: WorkToKeep): Promise<KeptWork> {
  if (!isRepository(project)) return keptNothing(NO_REPOSITORY);
  if (loaded.settings.git === "off") return keptNothing('the "git" setting is "off"');
  if (hasReadOnlyGit(project)) return keptNothing("git's folder is read-only here");
  try {
    return await keepInGit(project, loaded, work);
  } catch (error) {
    return { files: 0, leftOut: [], ...(await snapshotInstead(project, work, describeRefusal(error))) };
  }
}

export function hasReadOnlyGit({ git }: Project): boolean {
  try {
    if (git) for (const folder of [git.dir, join(git.commonDir, "objects")]) accessSync(folder, constants.W_OK);
    return false;
  } catch (error) {
    return hasCode(error, "EROFS", "EACCES", "EPERM");
  }
}

async function keepInGit(repository: Repository, loaded: LoadedSettings, work: WorkToKeep): Promise<KeptWork> {
  const status = await readStatus(repository);
  await requireUnmoved(repository, work.commit.on);
  const chosen = await selectWork(repository, status, loaded.settings, work.include, pathsOf(work.others));
  const { selection, withheld } = await finalSelection(repository, status, chosen);
  const files = pathsOf(selection.included).length;
  await orLog("noting what is work", () => rememberChoices(repository, chosen, work));

  const obstacle =
    files === 0 && !work.commit.evenEmpty
      ? NOTHING_TO_COMMIT
      : (settingsObstacle(loaded) ?? (await obstacleToCommit(repository, status)));
  const outcome = obstacle ? { reason: obstacle } : await commit(repository, status, selection, work);
  const uncommitted = pathsOf([...withheld, ...(outcome.reason ? selection.included : [])]);
  const kept = uncommitted.length > 0 ? await snapshotInstead(repository, work, outcome.reason, uncommitted) : {};
  const isLocal = loaded.settings.document === "local";
  if (isLocal && uncommitted.length === 0 && !work.isFinal)
    await orLog("keeping the local document", () => snapshotNow(repository, `handover: ${work.summary}`));
  const isIgnored = !isLocal && !work.isFinal && !pathsOf(status.dirty).includes(documentInGit(repository));
  const others = work.others.map(({ path, by }) => ({ path, reason: `${CHANGED_BY} ${by}` }));
  const leftOut = [
    ...withheld,
    ...others,
    ...(await toName(repository, status, chosen, work, outcome)),
    ...(isIgnored ? [{ path: DOCUMENT_PATH, reason: describeIgnored(repository) }] : []),
  ];
  const shared = outcome.commit && describeShared(work);
  const warning = lines(outcome.warning, kept.warning, unmatched(chosen, work), shared) || undefined;
  return { ...outcome, ...kept, warning, files, leftOut };
}

/** The search for secrets comes last, so that nothing that chooses files can get one past it. */
export async function finalSelection(
  repository: Repository,
  status: GitStatus,
  { selection, removals, bystanders, litter, others }: Chosen,
): Promise<{ selection: Selection; withheld: LeftOut[] }> {
  const { included, leftOut } = await withoutSecrets(repository, status, selection);
  const [known, removed] = [new Set(pathsOf(selection.leftOut)), new Set(pathsOf(removals))];
  return {
    selection: {
      included: [...removals, ...included],
      leftOut: [
        ...[...leftOut, ...bystanders].filter(({ path }) => !removed.has(path)),
        ...litter.map(({ path }) => ({ path, reason: "the client's" })),
        ...others.map(({ path }) => ({ path, reason: CHANGED_BY })),
      ],
    },
    withheld: leftOut.filter(({ path }) => !known.has(path)),
  };
}

/** What was asked for stays work if this commit fails, and what was taken out of git stays out of the next. */
function rememberChoices(project: Project, { selection, bystanders }: Chosen, { include }: WorkToKeep): void {
  relist(project, {
    work: pathsOf(selection.included).filter((path) => isIncluded(include, path)),
    before: pathsOf(bystanders.filter(({ reason }) => reason === TAKEN_OUT)),
  });
}

/** Changes to tracked files are named each time that they stay out, and other files once, or when asked for. */
async function toName(
  project: Project,
  { dirty }: GitStatus,
  { selection, bystanders }: Chosen,
  { include }: WorkToKeep,
  { commit }: Outcome,
): Promise<LeftOut[]> {
  const untracked = new Set(pathsOf(dirty.filter(({ unstaged }) => unstaged === "?")));
  const all = [...selection.leftOut, ...(commit ? bystanders : [])];
  const once = all.filter(({ path }) => untracked.has(path));
  const fresh = new Set((await orLog("reading what was named", () => notYetNamed(project, once))) ?? once);
  if (commit) await orLog("noting what was named", () => noteNamed(project, once));
  return all.filter((file) => fresh.has(file) || !untracked.has(file.path) || isIncluded(include, file.path));
}

function describeShared({ shared }: WorkToKeep): string | false {
  const files = shared.map(({ path, by }) => `${path} (${by})`);
  return files.length > 0 && `Committed with another live session's changes in it too: ${listSome(files, 10)}.`;
}

function unmatched({ selection: { included, leftOut } }: Chosen, { include }: WorkToKeep): string | undefined {
  const paths = pathsOf([...included, ...leftOut]);
  const missed = include.filter((given) => !paths.some((path) => isIncluded([given], path)));
  if (missed.length === 0) return undefined;
  return `Not included, as missing, unchanged, ignored or the client's own: ${listSome(missed, 10)}.`;
}

type Outcome = Omit<KeptWork, "files" | "leftOut">;

/** Settings that cannot be read may be the ones that forbid a commit. */
export function settingsObstacle({ settings, problems }: LoadedSettings): string | undefined {
  if (settings.git !== "commit") return `the "git" setting is "${settings.git}"`;
  return problems.some(({ key = "git" }) => key === "git") ? 'the "git" setting could not be read' : undefined;
}

async function commit(
  repository: Repository,
  status: GitStatus,
  selection: Selection,
  work: WorkToKeep,
): Promise<Outcome> {
  const staging = isPartlyStaged(selection)
    ? await orLog("keeping the index", () => keepStaging(repository, status))
    : undefined;
  try {
    const made = await commitSelection(repository, status, selection, work.commit);
    return made ? { commit: made, warning: staging } : { reason: NOTHING_TO_COMMIT };
  } catch (error) {
    return { reason: describeRefusal(error, (cause) => `a hook, signing or git itself refused it (${cause})`) };
  }
}

function describeRefusal(error: unknown, otherwise = (cause: string) => cause): string {
  const cause = messageOf(error);
  if (error instanceof Moved) return cause.charAt(0).toLowerCase() + cause.slice(1).replace(/\.$/, "");
  return /Please tell me who you are|empty ident name/.test(cause)
    ? "git has no identity; set user.name and user.email"
    : otherwise(cause);
}

/** The commit takes files as they are, and what was staged of them would be gone. */
async function keepStaging(repository: Repository, status: GitStatus): Promise<string> {
  const { id, parents } = (await snapshotNow(repository, "before a WIP commit", status)).snapshot;
  return `Some files were partly staged. \`git show ${id}^${parents.length}:FILE\` gives the staged version.`;
}

/** The status is read again, since a hook that failed may have changed files. */
async function snapshotInstead(
  repository: Repository,
  work: WorkToKeep,
  reason?: string,
  wanted: readonly string[] = [],
): Promise<Outcome> {
  try {
    const { snapshot, leftOut } = await snapshotNow(repository, `handover: ${work.summary}`);
    const unheld = new Set(pathsOf(leftOut));
    const missing = wanted.filter((path) => unheld.has(path));
    const warning = missing.length > 0 ? `Not in the snapshot, so only on disk: ${listSome(missing, 10)}.` : undefined;
    return { reason, snapshot: snapshot.id, warning };
  } catch (error) {
    return { reason, warning: `The snapshot failed${reason ? " too" : ""}: ${messageOf(error)}` };
  }
}
