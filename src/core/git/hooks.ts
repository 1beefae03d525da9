import { memoized } from "#core/platform/memo.ts";
import { GitError, git, isUnwatched } from "./run.ts";
import type { Repository } from "./status.ts";

/** `git hook` came with git 2.36, and also knows the hooks that settings name. */
const hasHookCommand = memoized(async ({ root }: Repository) =>
  (await git(root, ["--list-cmds=builtins"])).split("\n").includes("hook"),
);

const RUN_FILE = `!run() { file=$(git rev-parse --git-path "hooks/$1"); shift; test ! -x "$file" || "$file" "$@"; }; run`;

/** Runs the user's hook as git would, if there is one. It throws if the hook fails. */
export async function runHook(
  repository: Repository,
  name: string,
  args: readonly string[] = [],
  env?: NodeJS.ProcessEnv,
): Promise<void> {
  const command = (await hasHookCommand(repository))
    ? ["hook", "run", "--ignore-missing", name, "--"]
    : ["handover-hook", name];
  await git(repository.root, [...command, ...args], {
    config: command[0] === "hook" ? [] : [`alias.handover-hook=${RUN_FILE}`],
    env,
    hooks: true,
    // A hook that is cut short with us may leave files stashed.
    detached: isUnwatched(),
  }).catch((error: unknown) => {
    throw error instanceof GitError ? new GitError(error.message.replace(/^git \S+/, `the ${name} hook`)) : error;
  });
}
