import { existsSync } from "node:fs";
import { join } from "node:path";
import { HandoverError } from "#core/platform/errors.ts";
import { orLog } from "#core/platform/log.ts";
import { memoized } from "#core/platform/memo.ts";
import type { Project } from "#core/project/project.ts";
import { git, splitNul } from "./run.ts";

export type Repository = Project & Required<Pick<Project, "git">>;

export function isRepository(project: Project): project is Repository {
  return project.git !== undefined;
}

export function requireRepository(project: Project, command: string): Repository {
  if (isRepository(project)) return project;
  throw new HandoverError(`${command} needs a git repository, and ${project.root} is not in one.`);
}

export interface DirtyPath {
  path: string;
  /** Git's letters for the index against HEAD and for the working tree against the index; `.` is unchanged. */
  staged: string;
  unstaged: string;
  conflicted?: boolean;
  /** A submodule with uncommitted work of its own. */
  dirtyInside?: boolean;
}

export interface GitStatus {
  /** Absent when HEAD is detached. */
  branch?: string;
  /** Absent before the first commit. */
  head?: string;
  upstream?: { name: string; ahead: number; behind: number };
  /** "merge", "rebase" or the like, while one is under way. */
  operation?: string;
  dirty: DirtyPath[];
  /** Only where asked for. An ignored folder ends in a slash, and stands for all that is in it. */
  ignored?: string[];
}

export const OPERATION_FILES = {
  "rebase-merge": "rebase",
  "rebase-apply": "rebase",
  MERGE_HEAD: "merge",
  CHERRY_PICK_HEAD: "cherry-pick",
  REVERT_HEAD: "revert",
  BISECT_LOG: "bisect",
};

/** Fields before the path in each kind of porcelain v2 row. */
const FIELDS_BEFORE_PATH: Record<string, number> = { "1": 8, u: 10, "?": 1 };

export async function readStatus(repository: Repository, { ignored = false } = {}): Promise<GitStatus> {
  const args = ["status", "--porcelain=v2", "--branch", "--untracked-files=all", "--no-renames", "-z"];
  const rows = splitNul(await git(repository.root, ignored ? [...args, "--ignored=matching"] : args));
  const header = (name: string) => rows.find((row) => row.startsWith(`# branch.${name} `))?.slice(name.length + 10);
  const [branch, head, upstream] = [header("head"), header("oid"), header("upstream")];
  const [ahead = 0, behind = 0] = header("ab")?.match(/\d+/g)?.map(Number) ?? [];
  return {
    branch: branch === "(detached)" ? undefined : branch,
    head: head === "(initial)" ? undefined : head,
    upstream: upstream ? { name: upstream, ahead, behind } : undefined,
    operation: operationIn(repository),
    dirty: rows.flatMap(readRow),
    ...(ignored && { ignored: rows.filter((row) => row.startsWith("! ")).map((row) => row.slice(2)) }),
  };
}

export function operationIn({ git }: Repository): string | undefined {
  return Object.entries(OPERATION_FILES).find(([file]) => existsSync(join(git.dir, file)))?.[1];
}

/** Git's state, or `undefined` without a repository or a working git. */
export async function gitStatusOf(project: Project): Promise<GitStatus | undefined> {
  return isRepository(project) ? orLog("reading git's status", () => readStatus(project)) : undefined;
}

function readRow(row: string): DirtyPath[] {
  const fields = row.split(" ");
  const [kind = "", letters = "", submodule = ""] = fields;
  const before = FIELDS_BEFORE_PATH[kind];
  if (before === undefined) return [];
  const path = fields.slice(before).join(" ");
  if (kind === "?") return [{ path, staged: ".", unstaged: "?" }];
  const dirtyInside = /^S.(?:M.|.U)$/.test(submodule);
  return [{ path, staged: letters.charAt(0), unstaged: letters.charAt(1), conflicted: kind === "u", dirtyInside }];
}

export function pathsOf(dirty: readonly { path: string }[]): string[] {
  return [...new Set(dirty.map(({ path }) => path))];
}

export function describeHead({ branch, head }: GitStatus): string {
  return branch ?? `detached at ${head?.slice(0, 7)}`;
}

/** One `git status` serves all that a session's start does. */
export const statusAtStart = memoized(
  (repository: Repository): Promise<GitStatus> => readStatus(repository, { ignored: true }),
);

/** The same, or `undefined` without a repository or a working git. */
export async function treeAtStart(project: Project): Promise<GitStatus | undefined> {
  return isRepository(project) ? orLog("reading git's status", () => statusAtStart(project)) : undefined;
}
