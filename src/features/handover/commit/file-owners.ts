import { lstatSync } from "node:fs";
import { basename, join } from "node:path";
import { readRange, statIfExists } from "#core/files/read.ts";
import type { DirtyPath } from "#core/git/status.ts";
import { unlessMissing } from "#core/platform/errors.ts";
import { DOCUMENT_PATH } from "#core/project/project.ts";
import { PROJECT_SETTINGS_PATH } from "#core/project/settings.ts";
import { MB } from "#core/text/units.ts";

/** They belong to one person and one machine. The client writes them in whichever folder it was opened in. */
const CLIENT_FILE =
  /(?:^|\/)(?:CLAUDE\.local\.md$|\.claude\/(?:[^/]+\.local\.[^/]+$|scheduled_tasks\.(?:json|lock)$|(?:worktrees|agent-memory-local)\/))/;

/** The client's sandbox keeps commands from creating these by mounting something over them, which leaves an empty file. */
const PROTECTED_NAME =
  /^(?:\.(?:bashrc|bash_profile|zshrc|zprofile|profile|gitconfig|gitmodules|ripgreprc|mcp\.json|vscode|idea)|HEAD)$/;

/** What the client and its sandbox leave in a project. Nobody needs to be told of it. */
export function isClientLitter(root: string, { path, staged, unstaged }: DirtyPath): boolean {
  if (unstaged === "?" && CLIENT_FILE.test(path)) return true;
  if (unstaged !== "?" && staged !== "A" && unstaged !== "A") return false;
  const stats = unlessMissing(() => lstatSync(join(root, path)));
  if (!stats?.isFile()) return stats?.isCharacterDevice() ?? false;
  const [isReadOnly, isProtected] = [(stats.mode & 0o222) === 0, PROTECTED_NAME.test(basename(path))];
  // `git add -A` sweeps placeholders up, but it takes both signs to overrule what was staged.
  return stats.size === 0 && (unstaged === "?" ? isReadOnly || isProtected : isReadOnly && isProtected);
}

/** What `init` adds to files that a project may have had already. */
const WRITTEN_BY_INIT = new Map([
  [".gitattributes", "merge=handover"],
  ["AGENTS.md", "<!-- handover:begin -->"],
]);

/** Handover's own files are meant for git, whenever they were made. */
export function isHandoverFile(root: string, path: string): boolean {
  if (path === DOCUMENT_PATH || path === PROJECT_SETTINGS_PATH || path.startsWith(".claude/context/")) return true;
  const [mark, file] = [WRITTEN_BY_INIT.get(path), join(root, path)];
  return mark !== undefined && statIfExists(file)?.isFile() === true && readRange(file, 0, MB).includes(mark);
}
