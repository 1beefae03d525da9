import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import type { Glimpse } from "#core/digest/digest.ts";
import { tryGit } from "#core/git/run.ts";
import { relativeInside } from "#core/platform/paths.ts";
import { folderIdentity, knownRoots, ownsPathSince } from "#core/project/known-roots.ts";
import { findProject, type Project, realPath } from "#core/project/project.ts";
import { folderKey } from "#core/transcript/locate.ts";
import { readSessionRecord } from "./records.ts";

/** Every repository has these, so they prove nothing about a folder that is gone. */
const COMMON_BRANCHES = new Set(["main", "master", "develop", "dev", "trunk", "HEAD"]);

/** Tells which sessions are a project's. Folder names are lossy, so the session's own `cwd` decides. */
export class Membership {
  readonly #project: Project;
  readonly roots: string[];
  readonly #main: string;
  readonly #since: number;
  #branches?: Promise<string[]>;

  constructor(project: Project) {
    this.#project = project;
    this.roots = knownRoots(project);
    this.#main = this.roots[0] ?? project.root;
    this.#since = ownsPathSince(project);
  }

  /** Whether the client would have filed a session of a known working tree in this folder. */
  expects(folderName: string): boolean {
    return this.roots.some((root) => folderKey(folderName).startsWith(folderKey(root)));
  }

  /** Whether the folder may be that of a worktree which was removed before Handover saw it. */
  suspects(folderName: string): boolean {
    const isSibling = folderKey(folderName).startsWith(folderKey(dirname(this.#main)));
    return (
      this.#project.git !== undefined && (isSibling || folderKey(folderName).includes(folderKey(basename(this.#main))))
    );
  }

  async includes({ id, cwd, branch, endedAt = "" }: Partial<Glimpse> & { id: string }): Promise<boolean> {
    if (!cwd || (Date.parse(endedAt) < this.#since && relativeInside(this.#project.root, cwd) !== undefined))
      return false;
    const isInside = this.roots.some((root) => relativeInside(root, realPath(cwd)) !== undefined);
    if (!existsSync(cwd)) return isInside || this.#isOwnBranch(branch);
    const other = findProject(cwd);
    return other.stateDir === this.#project.stateDir || (isInside && (!other.git || this.#ranHere(id, other)));
  }

  /** A former root holds a repository again: a new one, the original of which this is a copy, or this one, mounted twice. */
  #ranHere(session: string, other: Project): boolean {
    const knows = (project: Project) => readSessionRecord(project, session).startedAt !== undefined;
    if (!knows(this.#project)) return false;
    const identity = folderIdentity(other.stateDir);
    return !knows(other) || (identity !== undefined && identity === folderIdentity(this.#project.stateDir));
  }

  async #isOwnBranch(branch: string | undefined): Promise<boolean> {
    if (!branch || COMMON_BRANCHES.has(branch) || !this.#project.git) return false;
    this.#branches ??= tryGit(this.#project.root, ["for-each-ref", "--format=%(refname:lstrip=2)", "refs/heads"]).then(
      (names) => names?.split("\n") ?? [],
    );
    return (await this.#branches).includes(branch);
  }
}
