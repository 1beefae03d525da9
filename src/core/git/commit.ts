// What `git commit` does, in steps: the commit is built aside, and a branch gets it only if that has not moved.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { present } from "#core/text/text.ts";
import { moveBranch, type Position, requireUnmoved } from "./branch.ts";
import { runHook } from "./hooks.ts";
import { changedPaths, commitTree } from "./objects.ts";
import { RESET_PATHS, stageSelection, unstageLeftOut, withPrivateIndex } from "./private-index.ts";
import { GitError, git, joinNul } from "./run.ts";
import type { Selection } from "./selection.ts";
import { type GitStatus, pathsOf, type Repository } from "./status.ts";

export interface NewCommit {
  /** Where the command began. */
  on: Position;
  message: string;
  /** A line that the message keeps, whatever a hook makes of it. */
  trailer?: string;
  /** For a commit in the place of others: the parents of the oldest. */
  parents?: readonly string[];
  evenEmpty?: boolean;
  /** Gets the commit before the branch does, and throws if it must not be published. */
  approve?(commit: string): Promise<void>;
}

/** Commits with the user's hooks and signing, unless nothing has changed. After a failure, the branch and the index are as they were. */
export async function commitSelection(
  repository: Repository,
  status: GitStatus,
  selection: Selection,
  { on, message: given, trailer, parents = present(on.head), evenEmpty, approve }: NewCommit,
): Promise<string | undefined> {
  const { root } = repository;
  const env = { ...(await authorOf(root)), GIT_EDITOR: ":" };
  const { tree, message } = await withPrivateIndex(repository, async (run, index) => {
    await unstageLeftOut(run, status, selection);
    await stageSelection(run, selection);
    await requireUnmoved(repository, on);
    const staged = { ...env, GIT_INDEX_FILE: index };
    await runHook(repository, "pre-commit", [], staged);
    // A hook that stages again, as with `git add -u`, must not bring in what was left out.
    const left = new Set(pathsOf(selection.leftOut));
    const added = left.size > 0 ? await changedPaths(root, on.head, await run(["write-tree"])) : [];
    const unwanted = added.filter((path) => left.has(path) || left.has(`${path}/`));
    if (unwanted.length > 0) await run(RESET_PATHS, { input: joinNul(unwanted) });
    return { tree: await run(["write-tree"]), message: await throughHooks(repository, given, trailer, staged) };
  });
  const changed = await changedPaths(root, on.head, tree);
  if (changed.length === 0 && !evenEmpty) return undefined;
  const commit = await commitTree(root, tree, parents, message);
  await approve?.(commit);
  // A hook may have added files. "commit" is how a reflog tells what was made in this clone.
  const paths = new Set([...pathsOf(selection.included), ...changed]);
  const reason = `commit: ${message.split("\n")[0]}`;
  await moveBranch(repository, { branch: on.branch ?? "", from: on.head, to: commit, reason }, [...paths]);
  await runHook(repository, "post-commit", [], env).catch(() => undefined);
  return commit;
}

/** Hooks are told of the author, and none runs if git has no identity. */
async function authorOf(root: string): Promise<NodeJS.ProcessEnv> {
  const [, name, email, date] = /^(.*) <(.*)> (.*)$/.exec(await git(root, ["var", "GIT_AUTHOR_IDENT"])) ?? [];
  return { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: `@${date}` };
}

async function throughHooks(
  repository: Repository,
  given: string,
  trailer: string | undefined,
  env: NodeJS.ProcessEnv,
): Promise<string> {
  // Some hooks read this file by its name, and not from their argument.
  const file = join(repository.git.dir, "COMMIT_EDITMSG");
  writeFileSync(file, `${present(given, trailer).join("\n\n")}\n`);
  await runHook(repository, "prepare-commit-msg", [file, "message"], env);
  await runHook(repository, "commit-msg", [file], env);
  const message = readFileSync(file, "utf8")
    .replace(/[ \t\r]+$/gm, "")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
  if (!message) throw new GitError("a hook left the message empty");
  return trailer && !message.split("\n").includes(trailer) ? `${message}\n\n${trailer}` : message;
}
