// Merges with no working tree, so that a conflict is known before anything has changed.

import { existsSync, lstatSync } from "node:fs";
import { join } from "node:path";
import { parseDocument } from "#core/document/parse.ts";
import { mergeThreeWay } from "#core/document/three-way/merge.ts";
import { readWorkState, type WorkState } from "#core/document/view.ts";
import { knowledgeIn, subjectOf } from "#core/document/work-state.ts";
import { listFolder, readIfExists } from "#core/files/read.ts";
import { advanceBranch, checkedOutAt, moveBranch, obstacleToCommit, requireTip } from "#core/git/branch.ts";
import { isAncestor } from "#core/git/history.ts";
import { runHook } from "#core/git/hooks.ts";
import { hasConflict, type Three } from "#core/git/merge-text.ts";
import { changedPaths, commitTree, looseCommit, readBlobs } from "#core/git/objects.ts";
import { withPrivateIndex } from "#core/git/private-index.ts";
import { git, resolveCommit, splitNul, tryGit } from "#core/git/run.ts";
import { isRepository, pathsOf, type Repository, readStatus } from "#core/git/status.ts";
import { HandoverError, messageOf, unlessMissing } from "#core/platform/errors.ts";
import { DOCUMENT_PATH, documentName, findProject } from "#core/project/project.ts";
import { shellWord } from "#core/shell/word.ts";
import { decodeText } from "#core/text/decode.ts";
import { listSome, sameTextKey } from "#core/text/text.ts";

export interface Merge {
  /** The branch that moves, and the commit that it is to hold. */
  into: string;
  from: string;
  /** Where that branch must still be. */
  at?: string;
  /** A commit whose changes `from` has, though it was folded away. The branch may hold some of them. */
  replaces?: string;
  /** The goal that has ended. Any other state in the branch's document is not this work's, and stays. */
  ended?: WorkState;
}

interface Trial {
  /** Where the branch is now. */
  old: string;
  /** Absent if the branch holds it all already. */
  tree?: string;
  /** The worktree that has the branch checked out. */
  checkout?: Repository;
}

/** Throws if the merge would conflict, or would touch uncommitted work. */
export async function tryMerge(repository: Repository, merge: Merge): Promise<Trial> {
  const { root } = repository;
  const { into, from } = merge;
  const old = await resolveCommit(root, `refs/heads/${into}`);
  if (!old) throw new HandoverError(`There is no local branch ${into} to merge into.`);
  requireTip(into, merge.at ?? old, old);
  if (await isAncestor(repository, from, old)) return { old };

  const tree = await mergedTree(repository, old, merge);
  const checkout = await checkoutOf(repository, into);
  if (!checkout && isBeingRebased(repository, into))
    throw new HandoverError(`${into} is being rebased in another worktree.`);
  if (checkout) await requireRoom(checkout, into, await changedPaths(root, old, tree));
  return { old, tree, checkout };
}

/** For a merge of which one side, `ours`, is not committed yet. `base` is what a person would merge by hand. */
export async function requireNoConflict(
  repository: Repository,
  ours: string,
  merge: Merge,
  base: string,
): Promise<void> {
  await mergedTree(repository, ours, merge).catch(adviseMerging(base));
}

export const adviseMerging =
  (base: string) =>
  (error: unknown): never => {
    throw error instanceof Conflict
      ? new HandoverError(`${error.message} Hand over, run \`git merge ${shellWord(base)}\` here, and resolve that.`)
      : error;
  };

class Conflict extends HandoverError {}

async function mergedTree(repository: Repository, old: string, given: Merge): Promise<string> {
  const { from, replaces } = given;
  const joined = replaces && (await looseCommit(repository.root, `${from}^{tree}`, [from, replaces]));
  const merge = { ...given, from: joined ?? from };
  const args = ["merge-tree", "--write-tree", "--name-only", "--no-messages", "-z", old, merge.from];
  const output = await git(repository.root, args, { mayDiffer: true }).catch((error) => {
    throw /usage: git merge-tree|unknown rev --write-tree/.test(messageOf(error))
      ? new HandoverError("Merging needs git 2.38 or later.")
      : error;
  });
  const [tree = "", ...conflicted] = splitNul(output);
  const [name, document] = [documentName(repository), await mergedDocument(repository, old, merge)];
  const conflicts = new Set(conflicted);
  if (document !== undefined) conflicts[hasConflict(document) ? "add" : "delete"](name);
  if (conflicts.size > 0)
    throw new Conflict(`The merge into ${merge.into} would conflict in ${listSome([...conflicts], 10)}.`);
  return document === undefined ? tree : withFile(repository, tree, name, document);
}

/** Says where the branch was, and where it is now. */
export async function mergeInto(
  repository: Repository,
  merge: Merge,
  message: string,
): Promise<{ from: string; to: string; checkout?: string }> {
  const { root } = repository;
  const { old, tree, checkout } = await tryMerge(repository, merge);
  if (!tree) return { from: old, to: old };
  const isAhead =
    (await isAncestor(repository, old, merge.from)) &&
    tree === (await git(root, ["rev-parse", `${merge.from}^{tree}`]));
  const commit = isAhead ? merge.from : await commitTree(root, tree, [old, merge.from], message);
  const move = { branch: merge.into, from: old, to: commit, reason: `merge ${merge.from.slice(0, 7)}` };
  if (checkout) {
    await moveBranch(checkout, move, "files");
    // As after `git merge`, where hooks read it.
    await tryGit(checkout.root, ["update-ref", "ORIG_HEAD", old]);
    await runHook(checkout, "post-merge", ["0"]).catch(() => undefined);
  } else await advanceBranch(repository, move);
  return { from: old, to: commit, checkout: checkout?.root };
}

/** The document at two commits and at their common one. A version that is missing is empty. */
export async function versionsOf(repository: Repository, ours: string, theirs: string): Promise<Three<string>> {
  const { root } = repository;
  const common = (await tryGit(root, ["merge-base", ours, theirs])) ?? "-";
  const blobs = await readBlobs(
    root,
    [common, ours, theirs].map((commit) => `${commit}:${documentName(repository)}`),
  );
  return blobs.map((bytes) => (bytes ? decodeText(bytes, DOCUMENT_PATH) : "")) as Three<string>;
}

/** By its meaning, whether or not the repository asks for the driver. `undefined` leaves it to git. */
async function mergedDocument(
  repository: Repository,
  old: string,
  { from, ended }: Merge,
): Promise<string | undefined> {
  const [common, ours, theirs] = await versionsOf(repository, old, from);
  if (!ours || !theirs || theirs === common) return undefined;
  const goal = subjectOf(readWorkState(parseDocument(ours)));
  if (ended && goal && sameTextKey(goal) !== sameTextKey(subjectOf(ended) ?? ""))
    return mergeThreeWay([knowledgeIn(common), ours, knowledgeIn(theirs)]);
  return ours === common ? undefined : mergeThreeWay([common, ours, theirs]);
}

function withFile(repository: Repository, tree: string, path: string, text: string): Promise<string> {
  return withPrivateIndex(repository, async (run) => {
    await run(["read-tree", tree]);
    await run([
      "update-index",
      "--add",
      "--cacheinfo",
      "100644",
      await run(["hash-object", "-w", "--stdin"], { input: text }),
      path,
    ]);
    return run(["write-tree"]);
  });
}

async function checkoutOf({ root }: Repository, branch: string): Promise<Repository | undefined> {
  const path = await checkedOutAt(root, branch);
  const project = path && existsSync(path) ? findProject(path) : undefined;
  return project && isRepository(project) ? project : undefined;
}

function isBeingRebased({ git: { commonDir } }: Repository, branch: string): boolean {
  const linked = listFolder(join(commonDir, "worktrees")).map((name) => join(commonDir, "worktrees", name));
  const files = [commonDir, ...linked].flatMap((dir) =>
    ["merge", "apply"].map((way) => join(dir, `rebase-${way}/head-name`)),
  );
  return files.some((file) => readIfExists(file)?.trim() === `refs/heads/${branch}`);
}

async function requireRoom(checkout: Repository, branch: string, changing: readonly string[]): Promise<void> {
  const status = await readStatus(checkout, { ignored: true });
  const place = `${checkout.root}, where ${branch} is checked out`;
  const obstacle = await obstacleToCommit(checkout, status);
  if (obstacle) throw new HandoverError(`In ${place}, ${obstacle}.`);
  const inTheWay = pathsInTheWay(checkout.root, [...pathsOf(status.dirty), ...(status.ignored ?? [])], changing);
  if (inTheWay.length > 0)
    throw new HandoverError(
      `The merge would overwrite uncommitted work in ${place}: ${listSome(inTheWay, 10)}. Commit or stash that first.`,
    );
}

/** Git would overwrite what is ignored without a word, also where a file takes a folder's place, or the reverse. */
function pathsInTheWay(root: string, unheld: readonly string[], changing: readonly string[]): string[] {
  const withFolders = (path: string) => path.split("/").map((_, depth, names) => names.slice(0, depth + 1).join("/"));
  const [changed, touched] = [new Set(changing), new Set(changing.flatMap(withFolders))];
  const isThere = (path: string) => {
    const stats = unlessMissing(() => lstatSync(join(root, path)));
    return stats && (changed.has(path) || !stats.isDirectory());
  };
  return unheld.flatMap((path) => {
    if (withFolders(path).some((above) => changed.has(above))) return path;
    if (!path.endsWith("/")) return touched.has(path) ? path : [];
    return [...touched].filter((inside) => inside.startsWith(path) && isThere(inside));
  });
}
