import { join } from "node:path";
import { isSubagentFile, sessionIdOf } from "#core/digest/session-reader.ts";
import { listFolder, statIfExists } from "#core/files/read.ts";
import { claudeDir } from "#core/platform/paths.ts";

export interface TranscriptFile {
  id: string;
  path: string;
  bytes: number;
  modified: number;
}

/** The client cuts longer folder names and adds a hash. */
const MAX_FOLDER_NAME = 200;

/** A path as it would appear in a folder's name, for comparing. Windows and macOS reach one folder in either case. */
export function folderKey(path: string, platform: NodeJS.Platform = process.platform): string {
  const name = path.replace(/[^A-Za-z0-9]/g, "-").slice(0, MAX_FOLDER_NAME);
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
