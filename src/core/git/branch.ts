// The one way in which a branch of the user's moves. They may do anything in git meanwhile, in another terminal.

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { statIfExists } from "#core/files/read.ts";
import { HandoverError } from "#core/platform/errors.ts";
import type { Project } from "#core/project/project.ts";
import { present } from "#core/text/text.ts";
import { currentBranch, headCommit } from "./head.ts";
import { FETCH_ONE } from "./remote.ts";
import { GitError, git, joinNul, resolveCommit } from "./run.ts";
import { type GitStatus, OPERATION_FILES, operationIn, type Repository } from "./status.ts";

/** Where a working tree stands. A command notes it once, and changes nothing if it has moved since. */
export type Position = Pick<GitStatus, "branch" | "head">;

export class Moved extends HandoverError {}

export function requireBranch(project: Project, branch: string | undefined, more?: string): void {
  const now = currentBranch(project);
  const [from, to] = [branch, now].map((name) => name ?? "a detached HEAD");
  if (now !== branch) throw new Moved(present(`Git was switched from ${from} to ${to} meanwhile.`, more).join(" "));
}

export async function requireUnmoved(repository: Repository, { branch, head }: Position): Promise<void> {
  requireBranch(repository, branch);
  requireTip(branch ?? "HEAD", head, await headCommit(repository));
}

export function requireTip(branch: string, noted: string | undefined, now: string | undefined): void {
  const [from, to] = [noted, now].map((commit) => commit?.slice(0, 7) ?? "no commit");
  if (now !== noted) throw new Moved(`The branch ${branch} has moved from ${from} to ${to} meanwhile.`);
}

/** Why a commit now would get in the user's way, if it would. */
export async function obstacleToCommit(repository: Repository, status: GitStatus): Promise<string | undefined> {
  if (status.operation) return `a ${status.operation} is under way`;
  if (status.dirty.some((entry) => entry.conflicted)) return "there are unresolved conflicts";
  if (!status.branch) return "HEAD is detached";
  // Editors take the lock for a moment all the time.
  for (let attempt = 0; attempt < 20; attempt++) {
    if (!statIfExists(join(repository.git.dir, "index.lock"))) return undefined;
    await sleep(100);
  }
  return "another git process holds index.lock";
}

export interface Move {
  branch: string;
  /** Either is absent for a branch with no commit. */
  from?: string;
  to?: string;
  /** For the reflog. */
  reason: string;
}

/**
 * It holds `index.lock` as git does, so that no commit, switch or reset comes between the checks and the move.
 * It is one process of its own, which finishes if we are killed, and an alias because git brings a shell to every system.
 */
const MOVE_CHECKED_OUT = `!trap '' HUP INT TERM
ref=$HANDOVER_REF from=$HANDOVER_FROM to=$HANDOVER_TO index=$HANDOVER_GIT/index
stop() { rm -f "$index.lock"; exit 1; }
staging() { GIT_INDEX_FILE=$index.lock git -c core.hooksPath=/dev/null -c submodule.recurse=false "$@"; }
for attempt in 1 2 3 last; do
  (set -C; : >"$index.lock") 2>/dev/null && break
  test $attempt = last && echo "another git process holds index.lock" >&2 && exit 1
  sleep 1
done
test "$(git symbolic-ref -q HEAD) $(git rev-parse -q --verify "$ref")" = "$ref $from" || stop
for name in ${Object.keys(OPERATION_FILES).join(" ")}; do test -e "$HANDOVER_GIT/$name" && stop; done
if test -f "$index"; then cp -p "$index" "$index.lock"; else staging read-tree --empty; fi || stop
case $HANDOVER_UPDATE in
  index) staging --literal-pathspecs reset -q --pathspec-from-file=- --pathspec-file-nul \${to:-$(git mktree </dev/null)} ;;
  files) staging update-index -q --refresh; staging read-tree -m -u $from $to ;;
esac || stop
if test -n "$to"; then git update-ref -m "$HANDOVER_REASON" "$ref" $to "$from"; else git update-ref -d "$ref" $from; fi || {
  test $HANDOVER_UPDATE = files && staging read-tree -m -u $to $from
  stop
}
mv -f "$index.lock" "$index"`;

/** Moves the branch that is checked out. Either the index follows it in these paths, or the index and the files do in all. */
export async function moveBranch(checkout: Repository, move: Move, update: readonly string[] | "files"): Promise<void> {
  const paths = update === "files" ? [] : update;
  try {
    await git(checkout.root, ["handover-move"], {
      config: [`alias.handover-move=${MOVE_CHECKED_OUT}`],
      env: {
        ...variablesOf(move),
        HANDOVER_GIT: checkout.git.dir,
        HANDOVER_UPDATE: update === "files" ? update : paths.length > 0 ? "index" : "none",
      },
      input: joinNul(paths),
      hooks: true,
      detached: process.platform !== "win32",
    });
  } catch (error) {
    await requireUnmoved(checkout, { branch: move.branch, head: move.from });
    const operation = operationIn(checkout);
    throw operation ? new Moved(`A ${operation} was begun meanwhile.`) : renamed(error);
  }
}

/** A fetch refuses a branch that any worktree has checked out or is rebasing. */
const ADVANCE = `!test "$(git rev-parse -q --verify "$HANDOVER_REF")" = $HANDOVER_FROM &&
GIT_REFLOG_ACTION=$HANDOVER_REASON git ${FETCH_ONE.join(" ")} . "$HANDOVER_TO:$HANDOVER_REF"`;

/** Moves a branch forward that is checked out nowhere. */
export async function advanceBranch({ root }: Repository, move: Required<Move>): Promise<void> {
  try {
    await git(root, ["handover-move"], { config: [`alias.handover-move=${ADVANCE}`], env: variablesOf(move) });
  } catch (error) {
    requireTip(move.branch, move.from, await resolveCommit(root, `refs/heads/${move.branch}`));
    const isCheckedOut = await checkedOutAt(root, move.branch);
    throw isCheckedOut ? new Moved(`The branch ${move.branch} was checked out meanwhile.`) : renamed(error);
  }
}

/** The worktree that has the branch checked out. Empty if none has. */
export function checkedOutAt(root: string, branch: string): Promise<string> {
  return git(root, ["for-each-ref", "--format=%(worktreepath)", `refs/heads/${branch}`]);
}

function variablesOf({ branch, from = "", to = "", reason }: Move): NodeJS.ProcessEnv {
  return { HANDOVER_REF: `refs/heads/${branch}`, HANDOVER_FROM: from, HANDOVER_TO: to, HANDOVER_REASON: reason };
}

function renamed(error: unknown): unknown {
  return error instanceof GitError
    ? new GitError(error.message.replace("git handover-move", "Moving the branch"))
    : error;
}
