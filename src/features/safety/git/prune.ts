import { git } from "#core/git/run.ts";
import type { Repository } from "#core/git/status.ts";
import { DAY } from "#core/text/units.ts";
import { AT_PROMPT, existingMarks, isRoutine, isSameState, listSnapshots, type Snapshot } from "./snapshot.ts";

/** For each working tree, and for prompts, other routine and deliberate snapshots apart, so that a busy agent pushes out no rescue. */
export const MAX_SNAPSHOTS = 50;
const MAX_SNAPSHOT_DAYS = 30;

/** The newest of its group stays at any age, while its working tree is among `worktrees`. `snapshots` are newest first. */
export function expiredSnapshots(
  snapshots: readonly Snapshot[],
  now: number,
  worktrees: ReadonlySet<string>,
): Snapshot[] {
  const newer = new Map<string, number>();
  return snapshots.filter((snapshot, index) => {
    const older = snapshots[index + 1];
    // Two processes can capture the same moment.
    if (isRoutine(snapshot) && older?.worktree === snapshot.worktree && isSameState(older, snapshot)) return true;
    const group = `${snapshot.worktree} ${snapshot.reason === AT_PROMPT ? "prompt" : isRoutine(snapshot)}`;
    const rank = newer.get(group) ?? 0;
    newer.set(group, rank + 1);
    const isLasting = rank === 0 && worktrees.has(snapshot.worktree);
    return rank >= MAX_SNAPSHOTS || (!isLasting && now - Date.parse(snapshot.at) > MAX_SNAPSHOT_DAYS * DAY);
  });
}

export async function pruneSnapshots(repository: Repository): Promise<void> {
  const expired = expiredSnapshots(await listSnapshots(repository), Date.now(), existingMarks(repository));
  if (expired.length === 0) return;
  await git(repository.root, ["update-ref", "--stdin"], {
    input: expired.map(({ ref }) => `delete ${ref}\n`).join(""),
  });
}
