// Which jobs' files have changed, without reading them all.

import { hasSettled, statIfExists } from "#core/files/read.ts";
import { shortHash } from "#core/platform/hash.ts";
import { projectState } from "#core/state/store.ts";
import type { Board } from "#core/work/board.ts";

export const markOfJob = (text: string): string => shortHash(text, 16);

/** A few files are read again sooner than the cache is written. */
const WORTH_KEEPING = 20;

/** By id, the mark of each file of the board. It is empty for one that can't be read as text. */
export function markFiles(board: Board): Map<string, string> {
  const cache = projectState<{ files: Record<string, [changedAt: number, mark: string]> }>(board.project, "job-marks");
  const known = cache.read()?.files ?? {};
  const marks = new Map<string, string>();
  let news = 0;
  for (const id of board.ids()) {
    const changedAt = statIfExists(board.pathOf(id))?.ctimeMs ?? 0;
    const mark = known[id]?.[0] === changedAt ? known[id][1] : markOfFile(board, id);
    marks.set(id, mark);
    if (known[id]?.[0] === changedAt || !hasSettled(changedAt)) continue;
    known[id] = [changedAt, mark];
    news++;
  }
  if (news > WORTH_KEEPING) cache.write({ files: known });
  return marks;
}

function markOfFile(board: Board, id: string): string {
  try {
    return markOfJob(board.textOf(id) ?? "");
  } catch {
    return ""; // Reading it as a job names the cause.
  }
}
