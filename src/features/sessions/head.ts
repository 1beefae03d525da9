import { join } from "node:path";
import { readIfExists } from "#core/files/read.ts";
import { resolveCommit } from "#core/git/run.ts";
import type { Repository } from "#core/git/status.ts";

/** The commit at HEAD. Usually two small files tell it, and no process has to start. */
export async function headCommit({ root, git }: Repository): Promise<string | undefined> {
  const read = (folder: string, name: string) => readIfExists(join(folder, name))?.trim() ?? "";
  const head = read(git.dir, "HEAD");
  const id = head.startsWith("ref: refs/heads/") ? read(git.commonDir, head.slice("ref: ".length)) : head;
  return /^[0-9a-f]{40,64}$/.test(id) ? id : resolveCommit(root, "HEAD");
}
