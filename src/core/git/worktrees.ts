import { basename, dirname, join, resolve } from "node:path";
import { listFolder, readIfExists } from "#core/files/read.ts";
import { present } from "#core/text/text.ts";
import type { Repository } from "./status.ts";

/** The roots of the working trees that git knows, read from its files so that no process starts. */
export function worktreeRoots({ root, git: { commonDir } }: Repository): string[] {
  const linked = listFolder(join(commonDir, "worktrees")).map((name) => {
    const folder = join(commonDir, "worktrees", name);
    const dotGit = readIfExists(join(folder, "gitdir"))?.trim();
    return dotGit && dirname(resolve(folder, dotGit));
  });
  return [...new Set(present(basename(commonDir) === ".git" && dirname(commonDir), root, ...linked))];
}
