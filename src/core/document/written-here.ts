// What git can tell of where a text in the document was written.

import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { splitBatch } from "#core/git/objects.ts";
import { tryGitSync } from "#core/git/run.ts";
import { unlessMissing } from "#core/platform/errors.ts";
import { relativeInside } from "#core/platform/paths.ts";
import { documentName, findProject, type Project } from "#core/project/project.ts";
import { parseIfValid } from "./parse.ts";
import type { Document } from "./tree.ts";

/** By a text's key: whether it was written in this clone. One that git could not judge is absent. */
export type Verdicts = Record<string, boolean>;

/** The document in the repository that holds it. */
interface Tracked {
  root: string;
  name: string;
}

const MAX_VERSIONS = 200;
/** What a rebase leaves as it was. */
const IDENTITY = "%ae %at %s";

/**
 * A text is the user's if they made the first commit that has it, here, or if neither a commit nor the checkout gave
 * it. An author's name alone proves nothing.
 */
export function askGit(project: Project, keys: readonly string[], keysIn: (document: Document) => string[]): Verdicts {
  const tracked = locate(project);
  const { root, name } = tracked;
  const keysOf = (bytes?: Buffer) => {
    const document = bytes && parseIfValid(bytes);
    return new Set(document ? keysIn(document) : []);
  };
  const range = ["--exclude=refs/handover*", "--exclude=refs/stash", "--all", "--full-history", "--date-order"];
  const commits = log(root, ...range, `--max-count=${MAX_VERSIONS}`, `--format=%H ${IDENTITY}`, "--", name)?.reverse();
  if (!commits) return {};
  if (commits.length === 0) return Object.fromEntries(keys.map((key) => [key, true]));
  const objects = commits.map((row) => `${row.split(" ")[0]}:${name}\n`);
  const blobs = tryGitSync(root, ["cat-file", "--batch"], objects.join(""));
  if (!blobs) return {};

  const versions = splitBatch(blobs, objects.length).map(keysOf);
  const ownCommits = commitsMadeHere(root);
  const isMadeHere = commits.map((row) => ownCommits.has(row.replace(/^\S+ /, "")));
  const isCut = commits.length === MAX_VERSIONS;
  let checkedOut: Set<string> | undefined;
  const isOwn = (key: string) => {
    const first = versions.findIndex((version) => version.has(key));
    if (first !== -1) return !(first === 0 && isCut) && isMadeHere[first] === true;
    if (!isCut && isMadeHere.every(Boolean)) return true;
    checkedOut ??= keysOf(asCheckedOut(tracked));
    return !checkedOut.has(key);
  };
  return Object.fromEntries(keys.map((key) => [key, isOwn(key)]));
}

/** The document may lie in a submodule, whose history the project's doesn't show. */
function locate(project: Project): Tracked {
  const name = documentName(project);
  const path = join(project.root, name);
  const { root, git } = findProject(dirname(path));
  const inner = git && relativeInside(project.root, root) && relativeInside(root, path);
  return inner ? { root, name: inner } : { root: project.root, name };
}

/** The file as git wrote it. Attributes such as `ident`, `filter` and `working-tree-encoding` make it differ from its blob. */
function asCheckedOut({ root, name }: Tracked): Buffer | undefined {
  const status = ["status", "--porcelain", "--ignored", "--untracked-files=all", "--", name];
  const isUntouched = tryGitSync(root, status)?.length === 0;
  const file = isUntouched ? unlessMissing(() => readFileSync(join(root, name))) : undefined;
  return file ?? tryGitSync(root, ["cat-file", "--filters", `HEAD:${name}`]);
}

function commitsMadeHere(root: string): Set<string> {
  const user = /<(.*)>/.exec(tryGitSync(root, ["var", "GIT_AUTHOR_IDENT"])?.toString() ?? "")?.[1];
  const rows = log(root, "--walk-reflogs", "--all", "--grep-reflog=^commit", `--format=${IDENTITY}`);
  return new Set(rows?.filter((row) => row.startsWith(`${user} `)));
}

function log(root: string, ...args: string[]): string[] | undefined {
  const output = tryGitSync(root, ["log", "--no-show-signature", ...args]);
  return output?.toString().split("\n").filter(Boolean);
}
