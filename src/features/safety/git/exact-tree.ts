import { readlinkSync } from "node:fs";
import { join } from "node:path";
import { withPrivateIndex } from "#core/git/private-index.ts";
import { git, tryGit } from "#core/git/run.ts";
import type { GitStatus, Repository } from "#core/git/status.ts";
import type { HeldFile, Holdings } from "./snapshot-selection.ts";

/** The files that a tree holds byte for byte, each with its permissions. The rest is as git stores it, filters applied. */
export type Modes = ReadonlyMap<string, number>;

export interface ExactTree {
  tree: string;
  modes: Modes;
  /** The index, where it holds something that the files do not. */
  stagedTree?: string;
}

/** The working tree as a git tree. No filter or line-ending rule sees what it adds, so none can change or refuse it. */
export function exactTree(repository: Repository, status: GitStatus, { files, removed }: Holdings): Promise<ExactTree> {
  const keepsIndex =
    status.dirty.some(({ staged, unstaged }) => staged !== "." && unstaged !== ".") &&
    !status.dirty.some(({ conflicted }) => conflicted);
  const regular = files.filter(({ stats }) => stats.isFile());
  return withPrivateIndex(repository, async (run) => {
    const stagedTree = keepsIndex ? await run(["write-tree"]) : undefined;
    const added = await storeFiles(repository, regular);
    for (const { path } of files.filter(({ stats }) => stats.isSymbolicLink())) {
      const target = readlinkSync(join(repository.root, path), "buffer");
      added.push(`120000 ${await store(repository, target)}\t${path}\0`);
    }
    const anyId = removed.length > 0 && (status.head ?? (await store(repository, "")));
    const input = [...removed.map((path) => `0 ${anyId}\t${path}\0`), ...added].join("");
    if (input) await run(["update-index", "-z", "--index-info"], { input });
    const modes = new Map(regular.map(({ path, stats }) => [path, stats.mode & 0o7777]));
    return { tree: await run(["write-tree"]), modes, stagedTree };
  });
}

function store({ root }: Repository, input: string | Buffer): Promise<string> {
  return git(root, ["hash-object", "-w", "--stdin"], { input });
}

const HASH_FILES = ["hash-object", "--no-filters", "--stdin-paths"];

function pathLines(files: readonly HeldFile[]): string {
  return files.map(({ path }) => `"${path.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"\n`).join("");
}

/**
 * The files that git fails to read although their permissions allow it, as with a lock. Git stops at the first, so
 * halves are tried until that file is alone. Nothing is stored, so that a full disk is not blamed on the files.
 */
export async function unreadableAmong(repository: Repository, files: readonly HeldFile[]): Promise<HeldFile[]> {
  const regular = files.filter(({ stats }) => stats.isFile());
  if (regular.length === 0) return [];
  if ((await tryGit(repository.root, HASH_FILES, { input: pathLines(regular) })) !== undefined) return [];
  if (regular.length === 1) return regular;
  const half = regular.length >> 1;
  return [
    ...(await unreadableAmong(repository, regular.slice(0, half))),
    ...(await unreadableAmong(repository, regular.slice(half))),
  ];
}

/** Gives a row for `update-index` for each. */
async function storeFiles({ root }: Repository, files: readonly HeldFile[]): Promise<string[]> {
  if (files.length === 0) return [];
  const ids = (await git(root, [...HASH_FILES, "-w"], { input: pathLines(files) })).split("\n");
  return files.map(({ path, stats }, at) => `${stats.mode & 0o100 ? 100755 : 100644} ${ids[at]}\t${path}\0`);
}

/** For the body of a snapshot's message: a row for each file, as `600 ".env"`. */
export function writeModes(modes: Modes): string {
  return [...modes]
    .map(([path, mode]) => `${mode.toString(8)} ${JSON.stringify(path)}\n`)
    .sort()
    .join("");
}

/** A stash has none, and neither has a snapshot of an older version. */
export async function readModes({ root }: Repository, commit: string): Promise<Modes> {
  const rows = (await git(root, ["cat-file", "commit", commit])).split("\n\n")[2]?.split("\n") ?? [];
  return new Map(
    rows.filter(Boolean).map((row) => [String(JSON.parse(row.slice(row.indexOf(" ")))), Number.parseInt(row, 8)]),
  );
}
