import { copyFileSync, mkdirSync, mkdtempSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { listFolder, statIfExists } from "#core/files/read.ts";
import { PRIVATE_FOLDER } from "#core/files/write.ts";
import { HOUR } from "#core/text/units.ts";
import { type GitOptions, git, joinNul } from "./run.ts";
import type { Selection } from "./selection.ts";
import { type GitStatus, pathsOf, type Repository } from "./status.ts";

/** Runs git against the private index. */
export type PrivateGit = (args: readonly string[], options?: GitOptions) => Promise<string>;

/** Lends a copy of the user's index, so that nothing we stage, and no crash, can touch the real one. */
export async function withPrivateIndex<T>(
  repository: Repository,
  action: (run: PrivateGit, index: string) => Promise<T>,
): Promise<T> {
  const folder = scratchFolder(repository);
  const [real, copy] = [join(repository.git.dir, "index"), join(folder, "index")];
  try {
    const stats = statIfExists(real);
    if (stats) {
      copyFileSync(real, copy);
      // Git rereads files that are as new as the index. A newer copy would hide their changes.
      utimesSync(copy, stats.atime, Math.floor(stats.mtimeMs / 1000));
    }
    return await action(
      (args, options) => git(repository.root, args, { ...options, env: { GIT_INDEX_FILE: copy, ...options?.env } }),
      copy,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A new folder in project state. Those that killed processes left are removed on the way. */
export function scratchFolder({ stateDir }: Repository): string {
  const parent = join(stateDir, "tmp");
  mkdirSync(parent, PRIVATE_FOLDER);
  for (const path of listFolder(parent).map((name) => join(parent, name))) {
    if ((statIfExists(path)?.mtimeMs ?? 0) < Date.now() - HOUR) rmSync(path, { recursive: true, force: true });
  }
  return mkdtempSync(join(parent, "git-"));
}

/** Puts left-out paths that the user had staged back as HEAD has them. */
export async function unstageLeftOut(run: PrivateGit, status: GitStatus, { leftOut }: Selection): Promise<void> {
  const names = new Set(pathsOf(leftOut));
  const staged = status.dirty.filter((entry) => names.has(entry.path) && entry.staged !== ".");
  if (staged.length > 0) await run(RESET_PATHS, { input: joinNul(pathsOf(staged)) });
}

export async function stageSelection(run: PrivateGit, { included }: Selection): Promise<void> {
  const paths = pathsOf(included.filter((entry) => entry.unstaged !== "."));
  if (paths.length === 0) return;
  await run(["update-index", "--add", "--remove", "--replace", "-z", "--stdin"], { input: joinNul(paths) });
}

/** The tree that a commit of the selection would have. */
export function treeOfSelection(repository: Repository, status: GitStatus, selection: Selection): Promise<string> {
  return withPrivateIndex(repository, async (run) => {
    await unstageLeftOut(run, status, selection);
    await stageSelection(run, selection);
    return run(["write-tree"]);
  });
}

export const RESET_PATHS = ["reset", "--quiet", "--pathspec-from-file=-", "--pathspec-file-nul"];
