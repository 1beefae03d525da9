import { join } from "node:path";
import { isSubagentFile, sessionIdOf } from "#core/digest/session-reader.ts";
import { listFolder, readRange, statIfExists } from "#core/files/read.ts";
import { unlessMissing } from "#core/platform/errors.ts";
import { claudeDir } from "#core/platform/paths.ts";
import { isRunning } from "#core/platform/processes.ts";
import { asNumber, asString, parseObject } from "#core/text/json.ts";
import { KB } from "#core/text/units.ts";

export interface TranscriptFile {
  id: string;
  path: string;
  bytes: number;
  modified: number;
}

/** The client cuts longer folder names and adds a hash. */
const MAX_FOLDER_NAME = 200;

function folderNameFor(path: string): string {
  return path.replace(/[^A-Za-z0-9]/g, "-").slice(0, MAX_FOLDER_NAME);
}

/** A path as it would appear in a folder's name, for comparing. Windows and macOS reach one folder in either case. */
export function folderKey(path: string, platform: NodeJS.Platform = process.platform): string {
  const name = folderNameFor(path);
  return platform === "win32" || platform === "darwin" ? name.toLowerCase() : name;
}

export function transcriptFolders(): { name: string; path: string }[] {
  const projects = join(claudeDir(), "projects");
  return listFolder(projects).map((name) => ({ name, path: join(projects, name) }));
}

export function transcriptsIn(folder: string): TranscriptFile[] {
  return listFolder(folder)
    .filter((name) => name.endsWith(".jsonl") && !isSubagentFile(name))
    .flatMap((name) => transcriptFile(join(folder, name)) ?? []);
}

export function transcriptFile(path: string): TranscriptFile | undefined {
  const stats = statIfExists(path);
  return stats?.isFile() ? { id: sessionIdOf(path), path, bytes: stats.size, modified: stats.mtimeMs } : undefined;
}

/** The transcript with exactly this id, in whichever folder the client put it. */
export function findTranscript(id: string): TranscriptFile | undefined {
  if (!/^[\w-]+$/.test(id)) return undefined;
  return transcriptFolders()
    .flatMap(({ path }) => transcriptFile(join(path, `${id}.jsonl`)) ?? [])
    .sort((a, b) => b.modified - a.modified)[0];
}

/** The ids of the sessions whose client still runs. A killed client leaves its file behind. */
export function liveSessions(): Set<string> {
  const folder = join(claudeDir(), "sessions");
  const ids = listFolder(folder)
    .filter((name) => /^\d+\.json$/.test(name))
    .flatMap((name) => {
      const entry = parseObject(unlessMissing(() => readRange(join(folder, name), 0, 16 * KB).toString()) ?? "");
      const pid = asNumber(entry?.pid) ?? Number.parseInt(name, 10);
      return isSameProcess(pid, entry?.procStart) ? (asString(entry?.sessionId) ?? []) : [];
    });
  return new Set(ids);
}

/** Process ids are reused. Linux tells when a process started, and the client records it. */
function isSameProcess(pid: number, recordedStart: unknown): boolean {
  if (!isRunning(pid)) return false;
  const stat = unlessMissing(() => readRange(`/proc/${pid}/stat`, 0, KB).toString());
  const fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ");
  if (!fields) return true;
  return fields[0] !== "Z" && (!/^\d+$/.test(String(recordedStart)) || String(recordedStart) === fields[19]);
}
