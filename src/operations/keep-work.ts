import { join } from "node:path";
import { isPartlyStaged, type LeftOut, type Selection, selectPaths } from "../git/selection.ts";
import { type GitStatus, isRepository, pathsOf, type Repository, readStatus } from "../git/status.ts";
import { commitSelection, obstacleToCommit, syncIndex, wipMessage } from "../git/wip-commit.ts";
import { messageOf } from "../platform/errors.ts";
import { orLog } from "../platform/log.ts";
import { DOCUMENT_PATH, type Project, projectPath, realPath } from "../platform/project.ts";
import type { LoadedSettings } from "../platform/settings.ts";
import { snapshotNow } from "./safety/snapshots.ts";

/** What a handover did with the working tree. */
export interface KeptWork {
  commit?: string;
  snapshot?: string;
  /** Why there is no commit. */
  reason?: string;
  files: number;
  leftOut: LeftOut[];
  warning?: string;
}

export interface WorkToKeep {
  summary: string;
  nextSteps: readonly string[];
}

export function keptNothing(reason: string): KeptWork {
  return { reason, files: 0, leftOut: [] };
}

/** Makes the WIP commit, or else a snapshot. The document is already saved, so this reports and never throws. */
export async function keepWork(project: Project, loaded: LoadedSettings, work: WorkToKeep): Promise<KeptWork> {
  if (!isRepository(project)) return keptNothing("this is not a git repository");
  if (loaded.settings.git === "off") return keptNothing('the "git" setting is "off"');
  try {
    const status = await readStatus(project);
    const selection = selectPaths(project.root, status.dirty, loaded.settings.maxFileMegabytes);
    const paths = pathsOf(selection.included);
    const isIgnored = !paths.includes(projectPath(project, realPath(join(project.root, DOCUMENT_PATH))) ?? "");
    const leftOut = [
      ...selection.leftOut,
      ...(isIgnored ? [{ path: DOCUMENT_PATH, reason: "git ignores it, so the document was not committed" }] : []),
    ];
    if (paths.length === 0) return { ...keptNothing("there is nothing to commit"), leftOut };

    const obstacle = settingsObstacle(loaded) ?? (await obstacleToCommit(project, status));
    const outcome = obstacle ? { reason: obstacle } : await commit(project, status, selection, work);
    const snapshot = outcome.reason ? await snapshotInstead(project, work, outcome.reason) : {};
    return { ...outcome, ...snapshot, files: paths.length, leftOut };
  } catch (error) {
    return keptNothing(messageOf(error));
  }
}

type Outcome = Omit<KeptWork, "files" | "leftOut">;

/** Settings that cannot be read may be the ones that forbid a commit. */
function settingsObstacle({ settings, problems }: LoadedSettings): string | undefined {
  if (settings.git === "snapshot") return 'the "git" setting is "snapshot"';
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
  let made: string;
  try {
    made = await commitSelection(repository, status, selection, wipMessage(work.summary, work.nextSteps));
  } catch (error) {
    const cause = messageOf(error);
    const noIdentity = /Please tell me who you are|empty ident name/.test(cause);
    return {
      reason: noIdentity
        ? "git has no identity; set user.name and user.email"
        : `a hook, signing or git itself refused it (${cause})`,
    };
  }
  return syncIndex(repository, made, selection).then(
    () => ({ commit: made, warning: staging }),
    (error) => ({
      commit: made,
      warning: `The index still shows the state before the commit (${messageOf(error)}). \`git reset\` updates it.`,
    }),
  );
}

/** The commit takes files as they are, and what was staged of them would be gone. */
async function keepStaging(repository: Repository, status: GitStatus): Promise<string> {
  const { id, parents } = (await snapshotNow(repository, "before a WIP commit", status)).snapshot;
  return `Some files were partly staged. \`git show ${id}^${parents.length}:FILE\` gives the staged version.`;
}

/** The status is read again, since a hook that failed may have changed files. */
async function snapshotInstead(repository: Repository, work: WorkToKeep, reason: string): Promise<Outcome> {
  try {
    return { reason, snapshot: (await snapshotNow(repository, `handover: ${work.summary}`)).snapshot.id };
  } catch (error) {
    return { reason, warning: `The snapshot failed too: ${messageOf(error)}` };
  }
}
