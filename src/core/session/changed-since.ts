import type { Digest } from "#core/digest/digest.ts";
import { changesSince } from "#core/git/since.ts";
import { isRepository } from "#core/git/status.ts";
import { orLog } from "#core/platform/log.ts";
import { DOCUMENT_PATH, type Project, statInProject } from "#core/project/project.ts";
import { listSome } from "#core/text/text.ts";
import { SECOND } from "#core/text/units.ts";
import { filesOf } from "./shell-changes.ts";

/** A file is written a moment before or after the record that tells of it. */
const CLOCK_SLACK = 2 * SECOND;

/** Files that are no longer as the session left them: its own by their times, the others by git. */
export async function filesChangedSince(project: Project, digest: Digest): Promise<string[]> {
  const end = Date.parse(digest.endedAt ?? "") + CLOCK_SLACK;
  if (Number.isNaN(end)) return [];
  const own = filesOf(project, digest);
  const touched = own.filter((name) => (statInProject(project, name)?.mtimeMs ?? 0) > end);
  const since = isRepository(project)
    ? await orLog("asking git", () => changesSince(project, new Date(end).toISOString()))
    : undefined;
  return [...new Set([...touched, ...(since?.files ?? [])])].filter((path) => path !== DOCUMENT_PATH);
}

export function describeChangedSince(files: readonly string[]): string | undefined {
  return files.length > 0 ? `Changed since that session: ${listSome(files, 15)}.` : undefined;
}
