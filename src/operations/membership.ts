import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import { tryGit } from "../git/run.ts";
import { relativeInside } from "../platform/paths.ts";
import { findProject, type Project, realPath } from "../platform/project.ts";
import type { Glimpse } from "../transcript/digest.ts";
import { folderNameFor } from "../transcript/locate.ts";
import { knownRoots } from "./known-roots.ts";

/** Every repository has these, so they prove nothing about a folder that is gone. */
const COMMON_BRANCHES = new Set(["main", "master", "develop", "dev", "trunk", "HEAD"]);

/** Tells which sessions are a project's. Folder names are lossy, so the session's own `cwd` decides. */
export class Membership {
  readonly #project: Project;
  readonly #roots: string[];
  readonly #main: string;
  #branches?: Promise<string[]>;

  constructor(project: Project) {
    this.#project = project;
    this.#roots = knownRoots(project);
    this.#main = this.#roots[0] ?? project.root;
  }

  /** Whether the client would have filed a session of a known working tree in this folder. */
  expects(folderName: string): boolean {
    return this.#roots.some((root) => folderName.startsWith(folderNameFor(root)));
  }

  /** Whether the folder may be that of a worktree which was removed before Handover saw it. */
  suspects(folderName: string): boolean {
    const isSibling = folderName.startsWith(folderNameFor(dirname(this.#main)));
    return this.#project.git !== undefined && (isSibling || folderName.includes(folderNameFor(basename(this.#main))));
  }

  async includes({ cwd, branch }: Glimpse): Promise<boolean> {
    if (!cwd) return false;
    const isInside = this.#roots.some((root) => relativeInside(root, realPath(cwd)) !== undefined);
    if (!existsSync(cwd)) return isInside || this.#isOwnBranch(branch);
    const other = findProject(cwd);
    return other.stateDir === this.#project.stateDir || (isInside && !other.git);
  }

  async #isOwnBranch(branch: string | undefined): Promise<boolean> {
    if (!branch || COMMON_BRANCHES.has(branch) || !this.#project.git) return false;
    this.#branches ??= tryGit(this.#project.root, ["for-each-ref", "--format=%(refname:lstrip=2)", "refs/heads"]).then(
      (names) => names?.split("\n") ?? [],
    );
    return (await this.#branches).includes(branch);
  }
}
