import { readBlobs } from "#core/git/objects.ts";
import { splitNul, tryGit } from "#core/git/run.ts";
import type { Repository } from "#core/git/status.ts";
import type { Forge } from "./forge.ts";

/** The pull request template of the first commit that has one. A symbolic link is none. */
export async function readTemplate(
  { root }: Repository,
  { templates }: Forge,
  commits: readonly string[],
): Promise<string | undefined> {
  for (const commit of commits) {
    const files = splitNul(await tryGit(root, ["ls-tree", "-r", "-z", "--full-tree", commit])).flatMap((row) => {
      const [, id, path] = /^100\d+ blob (\w+)\t(.*_template.*)$/i.exec(row) ?? [];
      return id && path ? [{ id, path }] : [];
    });
    const [file] =
      templates.map((place) => files.filter(({ path }) => place.test(path))).find(({ length }) => length === 1) ?? [];
    if (file) return new TextDecoder().decode((await readBlobs(root, [file.id]))[0]);
  }
  return undefined;
}
