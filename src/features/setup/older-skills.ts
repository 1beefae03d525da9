import { lstatSync, mkdirSync, rmdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { listFolder } from "#core/files/read.ts";
import { renamePatiently } from "#core/files/write.ts";
import { unlessMissing } from "#core/platform/errors.ts";
import { claudeDir } from "#core/platform/paths.ts";
import { isOurs } from "./plugin-files.ts";

export interface Move {
  from: string;
  to: string;
}

/** Skills by these names would take our folder, or answer to our commands. */
const NAMES = ["handover", "takeover"];

/** Beside `skills/`, so that the client does not load them and relative links still resolve. */
function backupDir(): string {
  return join(claudeDir(), "skills-before-handover");
}

/** Each backup gets a name of its own: `takeover`, `takeover-2` and so on. */
function backupsOf(name: string): string[] {
  const names = listFolder(backupDir()).filter((backup) => backup.replace(/-\d+$/, "") === name);
  return names.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
}

function isOccupied(path: string): boolean {
  const stats = unlessMissing(() => lstatSync(path));
  return stats !== undefined && (!stats.isDirectory() || listFolder(path).length > 0);
}

function move(from: string, to: string): Move {
  mkdirSync(dirname(to), { recursive: true });
  renamePatiently(from, to);
  return { from, to };
}

/** `running` is the folder of the plugin that is installing, which must stay where it is. */
export function backUpOlderSkills(running: (path: string) => boolean): Move[] {
  return NAMES.flatMap((name) => {
    const path = join(claudeDir(), "skills", name);
    if (!isOccupied(path) || isOurs(path) || running(path)) return [];
    const last = backupsOf(name).at(-1);
    return move(path, join(backupDir(), last ? `${name}-${Number(/\d+$/.exec(last)?.[0] ?? 1) + 1}` : name));
  });
}

export function restoreOlderSkills(): Move[] {
  const moves = NAMES.flatMap((name) => {
    const [path, last] = [join(claudeDir(), "skills", name), backupsOf(name).at(-1)];
    return last && !isOccupied(path) ? move(join(backupDir(), last), path) : [];
  });
  if (moves.length > 0 && listFolder(backupDir()).length === 0) rmdirSync(backupDir());
  return moves;
}
