import { lstatSync } from "node:fs";
import { join } from "node:path";
import { unlessMissing } from "#core/platform/errors.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import { splitNul, tryGit } from "./run.ts";
import { type GitStatus, pathsOf, type Repository, readStatus } from "./status.ts";
import { isWipMessage, worksNamedIn } from "./wip-commit.ts";

export interface ChangesSince {
  status: GitStatus;
  /** Subjects, newest first, at most `MAX_COMMITS`. */
  commits: string[];
  /** Committed or not. */
  files: string[];
  /** Files that had changes then, which neither a commit nor the working tree has now. */
  lost: string[];
}

interface Moment {
  reading?: Promise<GitStatus>;
  ended?: boolean;
  /** The work that is meant, and its files that had changes. */
  work?: string;
  dirty?: readonly string[];
}

export const MAX_COMMITS = 100;
const COMMIT_MARK = "\u0001";

/** What happened after a moment, at which HEAD was `head`. The work's own WIP commits do not count, and with `ended` neither does the next. */
export async function changesSince(
  repository: Repository,
  at: string | undefined,
  head?: string,
  { reading = readStatus(repository), ended = false, work, dirty = [] }: Moment = {},
): Promise<ChangesSince> {
  const time = Date.parse(at ?? "");
  const [status, log] = await Promise.all([reading, logSince(repository, time, head, ended)]);
  const all = log.split(COMMIT_MARK).map((entry) => splitNul(entry).map((field) => field.replace(/^\n/, "")));
  const own = ended ? all.findLast(([seconds]) => Number(seconds) >= Math.floor(time / 1000)) : undefined;
  const isOthers = (message: string, paths: readonly string[]) =>
    work && worksNamedIn(message).some((id) => id !== work) && paths.some((path) => !path.startsWith(".claude/"));
  const commits = all
    .flatMap((entry) => (entry === own ? [] : [entry.slice(1)]))
    .filter(([message, ...paths]) => message !== undefined && (!isWipMessage(message) || isOthers(message, paths)));
  const touched = pathsOf(status.dirty).filter((path) => !(modifiedAt(repository, path) <= time));
  const files = new Set([...touched, ...commits.flatMap((fields) => fields.slice(1))]);
  files.delete(DOCUMENT_PATH);
  const kept = new Set([DOCUMENT_PATH, ...pathsOf(status.dirty), ...all.flat()]);
  const lost = head && all.length <= MAX_COMMITS ? dirty.filter((path) => !kept.has(path)) : [];
  return { status, commits: commits.map(([message = ""]) => message.split("\n")[0] ?? ""), files: [...files], lost };
}

/** After a squash or in a shallow clone the old HEAD is gone, and only the time is left to go by. */
async function logSince({ root }: Repository, time: number, head: string | undefined, ended: boolean): Promise<string> {
  const args = ["log", "-z", "--name-only", "--no-renames", "--no-show-signature", "--format=%x01%ct%x00%B"];
  const log = (range: string) => tryGit(root, [...args, `--max-count=${MAX_COMMITS}`, range, "--"]);
  const byCommit = head === undefined ? undefined : await log(`${head}..HEAD`);
  return (
    byCommit ??
    (Number.isNaN(time) ? "" : ((await log(`--since=@${Math.floor(time / 1000) + (ended ? 0 : 1)} +0000`)) ?? ""))
  );
}

/** A deleted file has no time of its own, but its folder changed with it. */
export function modifiedAt({ root }: Pick<Repository, "root">, path: string): number {
  const stats =
    unlessMissing(() => lstatSync(join(root, path))) ?? unlessMissing(() => lstatSync(join(root, path, "..")));
  return Math.floor(stats?.mtimeMs ?? Number.POSITIVE_INFINITY);
}
