import { describeHead, type GitStatus, pathsOf } from "#core/git/status.ts";
import { count, present } from "#core/text/text.ts";

/** "main, dirty (3 files), ahead of origin/main by 2" */
export function describeGitState(status: GitStatus | undefined): string {
  if (!status) return "not a git repository";
  const conflicts = status.dirty.filter((entry) => entry.conflicted).length;
  const dirty = pathsOf(status.dirty).length;
  return present(
    describeHead(status),
    !status.head && "no commits yet",
    status.operation && `${status.operation} under way`,
    conflicts > 0 && `in conflict (${count(conflicts, "file")})`,
    dirty > 0 ? `dirty (${count(dirty, "file")})` : "clean",
    status.upstream && describeUpstream(status.upstream),
  ).join(", ");
}

function describeUpstream({ name, ahead, behind }: NonNullable<GitStatus["upstream"]>): string | undefined {
  if (ahead > 0 && behind > 0) return `diverged from ${name} (${ahead} ahead, ${behind} behind)`;
  if (ahead > 0) return `ahead of ${name} by ${ahead}`;
  return behind > 0 ? `behind ${name} by ${behind}` : undefined;
}
