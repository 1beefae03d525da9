import { lstatSync, type Stats } from "node:fs";
import { sep } from "node:path";
import { hasCode } from "./errors.ts";
import { type Project, pathInProject } from "./project.ts";
import { readInto, statIfExists } from "./read.ts";
import { MB } from "./units.ts";

/** Larger files are data, not source. */
export const MAX_SOURCE_BYTES = 2 * MB;

let shared: Buffer | undefined;

/** Reads source files that a document or a model named, and never one outside the project. */
export class ProjectFiles {
  readonly #project: Project;
  readonly #folders = new Map<string, string | undefined>();

  constructor(project: Project) {
    this.#project = project;
  }

  /** The bytes last until the next call. */
  read(name: string): Buffer | undefined {
    try {
      const quick = this.#plainFile(name);
      const path = quick?.path ?? pathInProject(this.#project, name);
      const stats = quick?.stats ?? (path ? statIfExists(path) : undefined);
      if (!path || !stats?.isFile() || stats.size > MAX_SOURCE_BYTES) return undefined;
      shared ??= Buffer.allocUnsafe(MAX_SOURCE_BYTES);
      return readInto(path, 0, shared);
    } catch (error) {
      if (hasCode(error, "EACCES", "EPERM", "ENOENT", "ENOTDIR", "ENAMETOOLONG")) return undefined;
      throw error;
    }
  }

  /** A regular file is inside if its folder is, and a folder need be resolved only once. */
  #plainFile(name: string): { path: string; stats: Stats } | undefined {
    const [, folder = "./", file] = /^(.*\/)?([\w-][\w. -]*)$/.exec(name) ?? [];
    if (!this.#folders.has(folder)) this.#folders.set(folder, pathInProject(this.#project, folder));
    const parent = this.#folders.get(folder);
    const path = file && parent && parent + sep + file;
    const stats = path ? lstatSync(path, { throwIfNoEntry: false }) : undefined;
    return path && stats?.isFile() ? { path, stats } : undefined;
  }
}
