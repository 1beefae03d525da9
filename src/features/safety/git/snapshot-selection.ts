import { accessSync, constants, lstatSync, type Stats } from "node:fs";
import { join, posix } from "node:path";
import { listFolder, statIfExists } from "#core/files/read.ts";
import { git } from "#core/git/run.ts";
import type { LeftOut } from "#core/git/selection.ts";
import type { DirtyPath, Repository } from "#core/git/status.ts";
import { unlessMissing } from "#core/platform/errors.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import { PROJECT_SETTINGS_PATH } from "#core/project/settings.ts";
import { groupBy } from "#core/text/lists.ts";
import { formatBytes, KB, MB } from "#core/text/units.ts";

const MAX_UNTRACKED_BYTES = 50 * MB;
/** What a file counts for at least, which bounds their number too. */
const LEAST_BYTES = 2 * KB;
const LARGE = MB;

export const UNREADABLE = "could not be read";

export interface HeldFile {
  path: string;
  stats: Stats;
}

export interface Unheld extends LeftOut {
  kind: "tracked" | "untracked" | "repository" | "submodule";
}

export const isUnreadable = ({ reason }: LeftOut): boolean => reason === UNREADABLE;

/** How a snapshot differs from the index. Unlike a commit it never leaves the clone, so it may hold secrets. */
export interface Holdings {
  files: HeldFile[];
  removed: string[];
  leftOut: Unheld[];
}

const OWN_FILES = [DOCUMENT_PATH, PROJECT_SETTINGS_PATH];
const NOTES = ".claude/context";

const indexes = new Map<string, { version: string; flagged: string[]; own: Set<string> }>();

/** What `git status` is silent about: files that it was told not to look at, and Handover's own where they are ignored. */
export async function unreportedPaths({ root, git: { dir } }: Repository): Promise<DirtyPath[]> {
  const stats = statIfExists(join(dir, "index"));
  const version = [stats?.ino, stats?.size, stats?.ctimeMs].join();
  let index = indexes.get(root);
  if (index?.version !== version) {
    const rows = `\0${await git(root, ["ls-files", "-v", "-z"])}`;
    const paths = (pattern: RegExp) => rows.match(pattern)?.map((row) => row.slice(3)) ?? [];
    index = { version, flagged: paths(/\0[Sa-z] [^\0]+/g), own: new Set(paths(/\0. \.claude\/[^\0]+/g)) };
    indexes.set(root, index);
  }
  const { flagged, own } = index;
  const look = lookIn(root);
  const notesIn = (folder: string): string[] =>
    look(folder)?.isDirectory()
      ? listFolder(join(root, folder)).flatMap((name) =>
          name.endsWith(".md") ? `${folder}/${name}` : notesIn(`${folder}/${name}`),
        )
      : [];
  return [
    ...flagged.map((path) => ({ path, staged: ".", unstaged: "M" })),
    ...[...OWN_FILES, ...notesIn(NOTES)].flatMap((path) => (own.has(path) ? [] : { path, staged: ".", unstaged: "?" })),
  ].filter(({ path }) => look(path)?.isFile());
}

/** Looks at a path as git does: what lies behind a link to a folder is not there. */
function lookIn(root: string): (path: string) => Stats | undefined {
  const folders = new Map([[".", true]]);
  return function look(path): Stats | undefined {
    const folder = posix.dirname(path);
    if (!folders.has(folder)) folders.set(folder, look(folder)?.isDirectory() ?? false);
    return folders.get(folder)
      ? unlessMissing(() => lstatSync(join(root, path), { throwIfNoEntry: false }))
      : undefined;
  };
}

export function selectHoldings(root: string, entries: readonly DirtyPath[], maxFileBytes: number): Holdings {
  const { files, removed, leftOut }: Holdings = { files: [], removed: [], leftOut: [] };
  const untracked: HeldFile[] = [];
  const look = lookIn(root);
  for (const { path, unstaged, conflicted, dirtyInside } of new Map(
    entries.map((entry) => [entry.path, entry]),
  ).values()) {
    const kind = unstaged === "?" ? "untracked" : "tracked";
    const leave = (reason: string, as: Unheld["kind"] = kind) => void leftOut.push({ path, reason, kind: as });
    if (path.startsWith(`${DOCUMENT_PATH}.`) && path.endsWith(".tmp")) continue;
    // A tree has no place for a conflict. The file takes its place, if it can be held.
    if (conflicted) removed.push(path);
    if (path.endsWith("/")) leave("a repository of its own", "repository");
    else if (dirtyInside) leave("a submodule, which has snapshots of its own", "submodule");
    else if (path.includes("\ufffd")) leave("its name is not UTF-8");
    else {
      try {
        const stats = look(path);
        if (!stats || (stats.isDirectory() && unstaged === "D")) removed.push(path);
        else if (stats.size > maxFileBytes && stats.isFile()) {
          if (unstaged !== ".") leave(`${formatBytes(stats.size)}, over the size limit`);
        } else if (stats.isFile() || stats.isSymbolicLink()) {
          if (stats.isFile()) accessSync(join(root, path), constants.R_OK);
          (kind === "untracked" && path !== DOCUMENT_PATH ? untracked : files).push({ path, stats });
        }
      } catch {
        leave(UNREADABLE);
      }
    }
  }
  const limit = Math.max(MAX_UNTRACKED_BYTES, maxFileBytes);
  const fitting = withinLimit(untracked, limit);
  const reason = `untracked files are over ${formatBytes(limit)} in all`;
  for (const file of untracked) {
    if (fitting.has(file)) files.push(file);
    else leftOut.push({ path: file.path, reason, kind: "untracked" });
  }
  return { files, removed, leftOut };
}

const weigh = (files: readonly HeldFile[]): number =>
  files.reduce((sum, { stats }) => sum + Math.max(stats.size, LEAST_BYTES), 0);

/** Small files go first, so that no data set pushes out a draft. The large ones of a folder go in together or not at all. */
function withinLimit(files: readonly HeldFile[], limit: number): Set<HeldFile> {
  if (weigh(files) <= limit) return new Set(files);
  const small = lightestFirst(files.filter(({ stats }) => stats.size <= LARGE));
  const large = groupsOf(
    files.filter(({ stats }) => stats.size > LARGE),
    (path) => path.slice(0, path.indexOf("/") + 1),
  );
  let room = limit;
  return new Set(
    [...small.map((file) => [file]), ...large].flatMap((group) => {
      if (weigh(group) > room) return [];
      room -= weigh(group);
      return group;
    }),
  );
}

/** At each level the lighter folder comes first, which puts dependencies and build output last. */
function lightestFirst(files: HeldFile[], depth = 0): HeldFile[] {
  if (files.length < 2) return files;
  return groupsOf(files, (path) => path.split("/")[depth] ?? "").flatMap((group) => lightestFirst(group, depth + 1));
}

/** Lightest first. */
function groupsOf(files: readonly HeldFile[], keyOf: (path: string) => string): HeldFile[][] {
  return [...groupBy(files, ({ path }) => keyOf(path)).values()]
    .map((group) => ({ group, weight: weigh(group) }))
    .sort((a, b) => a.weight - b.weight)
    .map(({ group }) => group);
}
