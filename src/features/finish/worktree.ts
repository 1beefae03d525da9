import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { listFolder, readIfExists } from "#core/files/read.ts";
import { requireUnmoved } from "#core/git/branch.ts";
import { git, splitNul, tryGit } from "#core/git/run.ts";
import { pathsOf, type Repository, readStatus } from "#core/git/status.ts";
import { messageOf } from "#core/platform/errors.ts";
import { relativeInside } from "#core/platform/paths.ts";
import { DOCUMENT_PATH, realPath } from "#core/project/project.ts";
import { loadSettings } from "#core/project/settings.ts";
import { describeClient, liveClients } from "#core/session/clients.ts";
import { listSome } from "#core/text/text.ts";

export interface Tidied {
  path: string;
  removed: boolean;
  /** Why it stays. */
  reason?: string;
}

/** Why a job's worktree must stay. `committing` are paths that are about to be committed. */
export async function reasonToKeep(
  repository: Repository,
  committing: readonly string[] = [],
): Promise<string | undefined> {
  const { root } = repository;
  const [client] = liveClients().filter(({ cwd }) => cwd && relativeInside(root, realPath(cwd)) !== undefined);
  if (client) return `${describeClient(client.pid)} is running in it`;
  const lock = readIfExists(join(repository.git.dir, "locked"));
  // A client that was killed leaves its lock.
  if (lock !== undefined && !/^claude /i.test(lock)) return "it is locked";
  const { dirty, ignored = [] } = await readStatus(repository, { ignored: true });
  // The main worktree has the knowledge of a local document, and the snapshot has all of it.
  const isLocal = loadSettings(repository).settings.document === "local";
  const isShared = (path: string) =>
    isLocal &&
    (path === DOCUMENT_PATH ||
      (path === ".claude/" && listFolder(join(root, path)).join() === basename(DOCUMENT_PATH)));
  const hidden = splitNul(await git(root, ["ls-files", "-v", "-z"])).flatMap((row) =>
    /^[Sa-z]/.test(row) && existsSync(join(root, row.slice(2))) ? row.slice(2) : [],
  );
  const lost = [
    ...pathsOf(dirty).filter((path) => !committing.includes(path)),
    ...hidden,
    ...ignored.filter((path) => !isShared(path)),
  ];
  return lost.length > 0 ? `git does not hold ${listSome(lost, 5)}` : undefined;
}

/** Once its branch is merged. */
export async function removeWorktree(repository: Repository, branch: string, merged: string): Promise<Tidied> {
  const { root: path } = repository;
  const reason = await reasonToKeep(repository);
  if (reason) return { path, removed: false, reason };
  const outside = repository.git.commonDir;
  try {
    await requireUnmoved(repository, { branch, head: merged });
    await tryGit(outside, ["worktree", "unlock", path]);
    await git(outside, ["worktree", "remove", path]);
  } catch (error) {
    return { path, removed: false, reason: messageOf(error) };
  }
  // A commit that came meanwhile keeps the branch.
  if (branch.startsWith("worktree-job-")) await tryGit(outside, ["update-ref", "-d", `refs/heads/${branch}`, merged]);
  return { path, removed: true };
}
