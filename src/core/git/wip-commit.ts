import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { projectState } from "#core/state/store.ts";
import { fold, lines, oneLine, present } from "#core/text/text.ts";
import { RESET_PATHS, scratchFolder, stageSelection, unstageLeftOut, withPrivateIndex } from "./private-index.ts";
import { GitError, git, joinNul, splitNul, tryGit } from "./run.ts";
import type { Selection } from "./selection.ts";
import { type GitStatus, pathsOf, type Repository } from "./status.ts";

export const WIP_PREFIX = "wip: handover — ";
const TRAILER = "Handover-Work: ";

/** The trailer names the work that the commit belongs to, whatever becomes of its subject. */
export function wipMessage(summary: string, nextSteps: readonly string[], work?: string): string {
  const steps = nextSteps.map((step, index) => `${index + 1}. ${fold(step)}`);
  const body = present(steps.length > 0 && lines("Next steps:", ...steps), work && TRAILER + work);
  return `${[WIP_PREFIX + oneLine(summary, 200), ...body].join("\n\n")}\n`;
}

/** On any line: a hook may have added a paragraph, and a rebase may have joined several messages. */
export function worksNamedIn(message: string): string[] {
  const named = message.split("\n").filter((line) => line.startsWith(TRAILER));
  return [...new Set(named.map((line) => line.slice(TRAILER.length).trim()))];
}

/** Those of earlier releases have only the subject. */
export function isWipMessage(message: string): boolean {
  return message.startsWith(WIP_PREFIX) || worksNamedIn(message).length > 0;
}

/** Why a commit now would get in the user's way, if it would. */
export async function obstacleToCommit(repository: Repository, status: GitStatus): Promise<string | undefined> {
  if (status.operation) return `a ${status.operation} is under way`;
  if (status.dirty.some((entry) => entry.conflicted)) return "there are unresolved conflicts";
  if (!status.branch) return "HEAD is detached";
  return (await indexIsFree(repository)) ? undefined : "another git process holds index.lock";
}

/** A commit that is under way, kept until the real index has been told of it. */
interface Pending {
  /** HEAD before it; empty before the first commit. */
  base: string;
  paths: string[];
  /** Of a commit that is no WIP commit. */
  subject?: string;
}

const listCommitted = (commit: string): string[] => [
  "diff-tree",
  "-r",
  "--root",
  "--no-commit-id",
  "--name-only",
  "-z",
  commit,
  "--",
];

export async function committedPaths(root: string, commit: string): Promise<string[]> {
  return splitNul(await git(root, listCommitted(commit)));
}

/**
 * Between a commit from a private index and the update of the real one, the index holds a staged revert of the work.
 * So one process does both, and finishes if we are killed. It is an alias because git brings a shell to every
 * system. A signal may end git in a post-commit hook, when the commit has landed.
 */
const COMMIT_AND_SYNC = `!trap : HUP INT TERM
git commit --quiet $HANDOVER_FLAGS --cleanup=whitespace --file="$HANDOVER_SCRATCH/message"
code=$?
test $code = 0 || test $code -gt 128 || exit $code
test "$(git rev-parse --quiet --verify HEAD)" != "$HANDOVER_BASE" || exit $code
unset GIT_INDEX_FILE
exec >/dev/null 2>&1
git ${listCommitted("HEAD").join(" ")} >>"$HANDOVER_SCRATCH/paths" || exit 0
test -s "$HANDOVER_SCRATCH/paths" || exit 0
for attempt in 1 2 3; do
  git -c core.hooksPath=/dev/null -c submodule.recurse=false --literal-pathspecs reset --quiet \\
    --pathspec-from-file="$HANDOVER_SCRATCH/paths" --pathspec-file-nul && rm -f "$HANDOVER_PENDING" && break
  sleep 1
done
exit 0`;

/** Commits the selection on the current branch, with the user's hooks and signing. If that fails, nothing has changed. */
export async function commitSelection(
  repository: Repository,
  status: GitStatus,
  selection: Selection,
  message: string,
): Promise<string> {
  const pending: Pending = {
    base: status.head ?? "",
    paths: pathsOf(selection.included),
    subject: message.startsWith(WIP_PREFIX) ? undefined : message.split("\n")[0],
  };
  const scratch = scratchFolder(repository);
  try {
    writeFileSync(join(scratch, "message"), message);
    writeFileSync(join(scratch, "paths"), joinNul(pending.paths));
    await withPrivateIndex(repository, async (run) => {
      await unstageLeftOut(run, status, selection);
      await stageSelection(run, selection);
      pendingFile(repository).write(pending);
      await run(["handover-commit"], {
        config: [`alias.handover-commit=${COMMIT_AND_SYNC}`],
        env: {
          HANDOVER_FLAGS: pending.subject ? "--allow-empty" : "",
          HANDOVER_SCRATCH: scratch,
          HANDOVER_BASE: pending.base,
          HANDOVER_PENDING: pendingFile(repository).path,
        },
        hooks: true,
        // In a terminal, signing may ask for a passphrase, and Ctrl-C must reach the hooks.
        detached: process.platform !== "win32" && !process.stderr.isTTY,
      });
    });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return git(repository.root, ["rev-parse", "HEAD"]);
}

const pendingFile = (repository: Repository) => projectState<Pending>(repository, "committing");

/** Tells the real index of a WIP commit that it has missed, as after a power cut. A hook may have added to the commit. */
export async function syncIndex(repository: Repository): Promise<void> {
  const { root } = repository;
  const pending = pendingFile(repository).read();
  if (!pending) return;
  const tip = await tryGit(root, ["log", "-1", "--no-show-signature", "--format=%P%x00%s", "HEAD", "--"]);
  const [parent, subject] = tip?.split("\0") ?? [];
  if (parent === pending.base && subject?.includes(pending.subject ?? WIP_PREFIX)) {
    const committed = await committedPaths(root, "HEAD");
    if (!(await indexIsFree(repository))) throw new GitError("another git process holds index.lock");
    const paths = [...new Set([...committed, ...pending.paths])];
    if (paths.length > 0) await git(root, RESET_PATHS, { input: joinNul(paths) });
  }
  pendingFile(repository).remove();
}

/** Editors take the lock for a moment all the time. */
async function indexIsFree(repository: Repository): Promise<boolean> {
  for (let attempt = 0; attempt < 20; attempt++) {
    if (!existsSync(join(repository.git.dir, "index.lock"))) return true;
    await sleep(100);
  }
  return false;
}
