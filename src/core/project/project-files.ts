import { lstatSync, type Stats } from "node:fs";
import { sep } from "node:path";
import { hasSettled, readInto, statIfExists } from "#core/files/read.ts";
import { hasCode } from "#core/platform/errors.ts";
import { MB } from "#core/text/units.ts";
import { type Project, pathInProject } from "./project.ts";

/** Larger files are data, not source. */
export const MAX_SOURCE_BYTES = 2 * MB;

let shared: Buffer | undefined;

interface Located {
  path: string;
  stats: Stats;
}

/** Reads source files that a document or a model named, and never one outside the project. */
export class ProjectFiles {
  readonly #project: Project;
  readonly #folders = new Map<string, string | undefined>();

  constructor(project: Project) {
    this.#project = project;
  }

  /** The bytes last until the next call. */
  read(name: string): Buffer | undefined {
    return unlessUnreadable(() => {
      const file = this.#locate(name);
      if (!file || file.stats.size > MAX_SOURCE_BYTES) return undefined;
      shared ??= Buffer.allocUnsafe(MAX_SOURCE_BYTES);
      return readInto(file.path, 0, shared);
    });
  }

  /** Text that changes whenever the file does. A file so new that a write could leave its times as they are has none. */
  stamp(name: string): string | undefined {
    const stats = unlessUnreadable(() => this.#locate(name))?.stats;
    if (!stats) return undefined;
    const changedAt = Math.max(stats.mtimeMs, stats.ctimeMs);
    return hasSettled(changedAt) ? `${stats.ino} ${stats.size} ${changedAt}` : undefined;
  }

  #locate(name: string): Located | undefined {
    const plain = this.#plainFile(name);
    if (plain) return plain;
    const path = pathInProject(this.#project, name);
    const stats = path ? statIfExists(path) : undefined;
    return path && stats?.isFile() ? { path, stats } : undefined;
  }

  /** A regular file is inside if its folder is, and a folder need be resolved only once. */
  #plainFile(name: string): Located | undefined {
    const match = /^(.*\/)?([\w-][\w. -]*)$/.exec(name);
    if (!match) return undefined;
    const folder = match[1] ?? "./";
    if (!this.#folders.has(folder)) this.#folders.set(folder, pathInProject(this.#project, folder));
    const parent = this.#folders.get(folder);
    const path = parent && parent + sep + match[2];
    const stats = path ? lstatSync(path, { throwIfNoEntry: false }) : undefined;
    return path && stats?.isFile() ? { path, stats } : undefined;
  }
}

function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (hasCode(error, "EACCES", "EPERM", "ENOENT", "ENOTDIR", "ENAMETOOLONG")) return undefined;
    throw error;
  }
}
