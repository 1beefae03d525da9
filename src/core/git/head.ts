import { join } from "node:path";
import { readIfExists } from "#core/files/read.ts";
import type { Project } from "#core/project/project.ts";
import { resolveCommit, tryGitSync } from "./run.ts";
import type { Repository } from "./status.ts";

/** The commit at HEAD. Usually two small files tell it, and no process has to start. */
export async function headCommit({ root, git }: Repository): Promise<string | undefined> {
  const read = (folder: string, name: string) => readIfExists(join(folder, name))?.trim() ?? "";
  const head = read(git.dir, "HEAD");
  const id = head.startsWith("ref: refs/heads/") ? read(git.commonDir, head.slice("ref: ".length)) : head;
  return /^[0-9a-f]{40,64}$/.test(id) ? id : resolveCommit(root, "HEAD");
}

/** During a rebase, the branch that is being rebased. */
export function currentBranch({ root, git }: Project): string | undefined {
  const files = git
    ? ["HEAD", "rebase-merge/head-name", "rebase-apply/head-name"].map((name) => join(git.dir, name))
    : [];
  const name = /^(?:ref: )?refs\/heads\/(.+)/m.exec(files.map(readIfExists).join("\n"))?.[1];
  // A repository with a reftable keeps only this stand-in in the file.
  return name === ".invalid" ? tryGitSync(root, ["branch", "--show-current"])?.toString().trim() || undefined : name;
}
