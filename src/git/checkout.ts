import { lstatSync, mkdirSync, readFileSync, readlinkSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { hasCode } from "../platform/errors.ts";
import { renamePatiently, writeAtomic } from "../platform/write.ts";
import { scratchFolder } from "./private-index.ts";
import { git, joinNul, splitNul } from "./run.ts";
import type { Repository } from "./status.ts";

/** Paths with git's letter for what happens to each on the way from one tree to another. Submodules are left out. */
export async function treeChanges({ root }: Repository, from: string, to: string): Promise<Map<string, string>> {
  const fields = splitNul(
    await git(root, ["diff-tree", "-r", "-z", "--no-renames", "--ignore-submodules", "--name-status", from, to]),
  );
  return new Map(
    fields.flatMap((letter, index) => (index % 2 === 0 ? [[fields[index + 1] ?? "", letter] as const] : [])),
  );
}

/**
 * Writes files of a tree into the working tree, and leaves the index alone. Git writes a file in place,
 * so it writes them elsewhere first, and each is then renamed: it is the old one or the new one.
 */
export async function checkOut(repository: Repository, tree: string, paths: readonly string[]): Promise<void> {
  const scratch = scratchFolder(repository);
  try {
    const env = { GIT_INDEX_FILE: join(scratch, "index") };
    await git(repository.root, ["read-tree", tree], { env });
    const args = ["checkout-index", `--prefix=${join(scratch, "files")}/`, "-z", "--stdin"];
    await git(repository.root, args, { env, input: joinNul(paths) });
    for (const path of paths) moveInto(join(scratch, "files", path), join(repository.root, path));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function moveInto(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  try {
    renamePatiently(from, to);
  } catch (error) {
    if (!hasCode(error, "EXDEV")) throw error;
    // A linked worktree can be on another disk than git's folder.
    const stats = lstatSync(from);
    if (stats.isSymbolicLink() || lstatSync(to, { throwIfNoEntry: false })?.isSymbolicLink())
      rmSync(to, { force: true });
    if (stats.isSymbolicLink()) symlinkSync(readlinkSync(from), to);
    else writeAtomic(to, readFileSync(from), { mode: stats.mode });
  }
}
