import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { readRange } from "#core/files/read.ts";
import { renamePatiently, writeAtomic } from "#core/files/write.ts";
import { scratchFolder } from "#core/git/private-index.ts";
import { git, gitBytes, joinNul, splitNul, tryGit } from "#core/git/run.ts";
import type { Repository } from "#core/git/status.ts";
import { HandoverError, hasCode, unlessMissing } from "#core/platform/errors.ts";
import type { ExactTree } from "./exact-tree.ts";

/** The ids of a file's contents on both sides. It has none where it is missing. */
export interface TreeChange {
  from?: string;
  to?: string;
}

/** What happens to each path on the way from one tree to another. Submodules are left out. */
export async function treeChanges({ root }: Repository, from: string, to: string): Promise<Map<string, TreeChange>> {
  const fields = splitNul(await git(root, ["diff-tree", "-r", "-z", "--no-renames", "--ignore-submodules", from, to]));
  const changes = new Map<string, TreeChange>();
  for (let at = 0; at < fields.length; at += 2) {
    const [before, after] = (fields[at] ?? "")
      .split(" ")
      .slice(2, 4)
      .map((id) => (/^0+$/.test(id) ? undefined : id));
    changes.set(fields[at + 1] ?? "", { from: before, to: after });
  }
  return changes;
}

/**
 * Writes files of a tree into the working tree, and leaves the index alone. All are written elsewhere first, and each
 * is then renamed: it is the old one or the new one. Returns those that a filter, such as LFS, could not produce.
 */
export async function checkOut(
  repository: Repository,
  { tree, modes }: ExactTree,
  paths: readonly string[],
): Promise<string[]> {
  const scratch = scratchFolder(repository);
  const staged = (path: string) => join(scratch, "files", path);
  try {
    const exact = paths.filter((path) => modes.has(path));
    for (const [path, bytes] of await readFiles(repository, tree, exact)) {
      mkdirSync(dirname(staged(path)), { recursive: true });
      writeFileSync(staged(path), bytes);
    }
    const failed = await filterInto(
      repository,
      scratch,
      tree,
      paths.filter((path) => !modes.has(path)),
    );
    for (const path of paths.filter((name) => !failed.has(name))) {
      const target = join(repository.root, path);
      const mode = modes.get(path) ?? inheritedMode(staged(path), target);
      if (mode !== undefined) chmodSync(staged(path), mode);
      moveInto(staged(path), target);
    }
    return [...failed];
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function readFiles({ root }: Repository, tree: string, paths: readonly string[]): Promise<[string, Buffer][]> {
  if (paths.length === 0) return [];
  const rows = splitNul(await git(root, ["ls-tree", "-r", "-z", tree]));
  const ids = new Map(rows.map((row) => [row.slice(row.indexOf("\t") + 1), row.split(/[ \t]/, 3)[2]]));
  const input = paths.map((path) => `${ids.get(path)}\n`).join("");
  const output = await gitBytes(root, ["cat-file", "--batch=%(objectsize)"], { input, maxBytes: Infinity });
  let at = 0;
  return paths.map((path) => {
    const start = output.indexOf("\n", at) + 1;
    const size = Number(output.toString("latin1", at, start));
    if (Number.isNaN(size)) throw new HandoverError(`Git has lost the contents of ${path}. \`git fsck\` tells more.`);
    at = start + size + 1;
    return [path, output.subarray(start, start + size)];
  });
}

const LFS_POINTER = "version https://git-lfs.github.com/spec/";

/** Has git write files as a checkout would, and returns those that it could not. */
async function filterInto(
  { root }: Repository,
  scratch: string,
  tree: string,
  paths: readonly string[],
): Promise<Set<string>> {
  if (paths.length === 0) return new Set();
  const env = { GIT_INDEX_FILE: join(scratch, "index") };
  await git(root, ["read-tree", "--no-recurse-submodules", tree], { env });
  const args = ["checkout-index", "--force", `--prefix=${join(scratch, "files")}/`, "-z", "--stdin"];

  // Git stops at the first failure, so halves are tried until that file is alone.
  async function failuresAmong(some: readonly string[]): Promise<readonly string[]> {
    if ((await tryGit(root, args, { env, input: joinNul(some) })) !== undefined) return some.filter(isPointer);
    if (some.length === 1) return some;
    const half = some.length >> 1;
    return [...(await failuresAmong(some.slice(0, half))), ...(await failuresAmong(some.slice(half)))];
  }
  function isPointer(path: string): boolean {
    const file = join(scratch, "files", path);
    return lstatSync(file).isFile() && readRange(file, 0, LFS_POINTER.length).toString() === LFS_POINTER;
  }
  return new Set(await failuresAmong(paths));
}

/** Git knows only whether a file can be run. One that was private stays so. */
function inheritedMode(file: string, replaced: string): number | undefined {
  const [fresh, old] = [lstatSync(file), unlessMissing(() => lstatSync(replaced))];
  if (!fresh.isFile() || !old?.isFile()) return undefined;
  return (old.mode & 0o666) | (fresh.mode & 0o100 ? (old.mode & 0o444) >> 2 : 0);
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
