import type { LeftOut } from "#core/git/selection.ts";
import { pathsOf } from "#core/git/status.ts";
import { groupBy } from "#core/text/lists.ts";
import { table } from "#core/text/table.ts";
import { count, lines, listSome, shorten } from "#core/text/text.ts";
import { ago } from "#core/text/units.ts";
import type { Restored } from "./restore.ts";
import type { ListedSnapshot } from "./snapshots.ts";
import type { Unwipped } from "./unwip.ts";

export function renderSnapshots(snapshots: readonly ListedSnapshot[]): string {
  if (snapshots.length === 0)
    return "There are no snapshots yet. One is taken when a turn starts or ends with uncommitted work.";
  const rows = snapshots.map(({ id, at, reason, files, otherWorktree }) => [
    id,
    ago(at),
    shorten(reason, 44) + (otherWorktree ? " (other worktree)" : ""),
    files.length > 0 ? listSome(files, 3) : "none",
  ]);
  return lines(
    table([["SNAPSHOT", "TAKEN", "WHY", "UNCOMMITTED FILES"], ...rows]),
    "Next: `handover restore [ID] [PATH…]` brings one back.",
  );
}

export function describeLeftOut(leftOut: readonly LeftOut[]): string {
  const groups = [...groupBy(leftOut, ({ reason }) => reason)].slice(0, 5);
  return groups.map(([why, files]) => `${listSome(pathsOf(files), 3)} (${why})`).join("; ");
}

export function renderRestored(restored: Restored): string {
  const { snapshot, written, deleted, skipped, newer, unavailable, previous } = restored;
  return lines(
    written.length > 0 && `Restored ${count(written.length, "file")} from ${snapshot}: ${listSome(written, 10)}.`,
    deleted.length > 0 && `Deleted again, as in ${snapshot}: ${listSome(deleted, 10)}.`,
    skipped.length > 0 &&
      `Not restored, because what is there now is in no snapshot: ${listSome(skipped, 10)}. Move it away first.`,
    unavailable.length > 0 &&
      `Could not be restored, because git or a filter such as LFS no longer has the contents: ${listSome(unavailable, 10)}.`,
    newer.length > 0 &&
      `Left alone, as newer work: ${listSome(newer, 10)}. \`handover restore ${snapshot} PATH\` restores a file or a folder all the same.`,
    previous
      ? `Next: check with \`git status\`. \`handover restore ${previous}\` puts back what was overwritten.`
      : skipped.length + newer.length === 0 && `The files are already as in ${snapshot}.`,
  );
}

export function renderUnwipped({ folded, buried, pushed, heldBy, snapshot }: Unwipped): string {
  const none = pushed
    ? "The WIP commit at the tip is already pushed, so it stays."
    : heldBy
      ? `The WIP commit at the tip stays, since ${heldBy} holds it too.`
      : "There is no WIP commit at the tip of this branch.";
  const oldest = buried.at(-1);
  return lines(
    folded.length > 0
      ? `Folded ${count(folded.length, "WIP commit")} back into the working tree. Snapshot ${snapshot} keeps the history.`
      : none,
    oldest &&
      `Under other commits: ${listSome(
        buried.map(({ id }) => id.slice(0, 7)),
        5,
      )}. \`git rebase -i ${oldest.parents[0]?.slice(0, 7) ?? "--root"}\` can squash them.`,
    folded.length > 0 && "Next: commit the work as you want it seen.",
  );
}
